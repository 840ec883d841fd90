#include "postprocess/run_details.h"

#include <algorithm>

namespace infgmres
{
namespace
{
/// combinations.csv: how each combination of the parameters does over all values of mu.
class CombinationTable : public PlainPostprocessor
{
public:
  using PlainPostprocessor::PlainPostprocessor;

  std::string write(const Results &results, const OutputDirectory &output) const override
  {
    if (results.details.grid.combinations.size() == 1 || results.quantities.empty())
      return "";
    output.write("combinations.csv", [&](std::ostream &out) { write_table(results, out); });
    return output.path("combinations.csv").string() + " compares the combinations over the band";
  }

private:
  static void write_table(const Results &results, std::ostream &out)
  {
    const SweepGrid &grid = results.details.grid;
    out << "combination,source,quantity,values,mean,minimum,maximum" << grid.headings() << '\n';
    for (const Quantity &quantity : results.quantities)
      for (std::size_t source = 0; source < results.n_sources(); ++source)
        for (std::size_t c = 0; c < grid.combinations.size(); ++c)
        {
          std::vector<double> numbers;
          for (std::size_t v = 0; v < grid.values.size(); ++v)
            if (const Answer &answer = results.answer(grid.row(v, c), source);
                answer.status != Status::not_converged)
            {
              const Complex value = quantity.value(answer, source);
              numbers.push_back(quantity.is_real ? value.real() : std::abs(value));
            }
          if (numbers.empty())
            continue;
          const auto [low, high] = std::minmax_element(numbers.begin(), numbers.end());
          const double mean = std::accumulate(numbers.begin(), numbers.end(), 0.0) /
                              static_cast<double>(numbers.size());
          out << c << ',' << source + 1 << ',' << quantity.name
              << (quantity.is_real ? "," : "_abs,") << numbers.size() << ',' << table_text(mean)
              << ',' << table_text(*low) << ',' << table_text(*high)
              << grid.cells(grid.combinations[c]) << '\n';
        }
  }
};

const AddPostprocessor<CombinationTable> registration("built-in combination table");
} // namespace
} // namespace infgmres
