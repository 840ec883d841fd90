#include "postprocess/run_details.h"

namespace infgmres
{
namespace
{
/// refinement.csv: a row for each mesh of an adaptive run.
class RefinementTable : public PlainPostprocessor
{
public:
  using PlainPostprocessor::PlainPostprocessor;

  std::string write(const Results &results, const OutputDirectory &output) const override
  {
    if (!results.details.cycles.empty())
      output.write("refinement.csv",
                   [&](std::ostream &out) { write_table(results.details.cycles, out); });
    return "";
  }

private:
  static void write_table(const std::vector<Cycle> &cycles, std::ostream &out)
  {
    out << "cycle,cells,unknowns,estimated_error,values,factorizations,seconds\n";
    std::size_t number = 0;
    for (const Cycle &cycle : cycles)
      out << number++ << ',' << cycle.cells << ',' << cycle.unknowns << ','
          << table_text(cycle.estimated_error) << ',' << cycle.values << ',' << cycle.factorizations
          << ',' << rounded_text(cycle.seconds, 6) << '\n';
  }
};

const AddPostprocessor<RefinementTable> registration("refinement table");
} // namespace
} // namespace infgmres
