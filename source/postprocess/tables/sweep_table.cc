#include "postprocess/run_details.h"

#include <ostream>

namespace infgmres
{
namespace
{
/// sweep.csv: a row for each value and source.
class SweepTable : public PlainPostprocessor
{
public:
  using PlainPostprocessor::PlainPostprocessor;

  static void declare_parameters(Parameters &output)
  {
    output.declare("Probe points", "",
                   "Points at which u goes into sweep.csv, with commas between coordinates and "
                   "semicolons between points.");
  }

  std::string write(const Results &results, const OutputDirectory &output) const override
  {
    output.write("sweep.csv", [&](std::ostream &out) { write_table(results, out); });
    return output.path("sweep.csv").string() + " has a row for each value";
  }

private:
  static void write_table(const Results &results, std::ostream &out)
  {
    out << "index,source,mu_re,mu_im,residual,status,norm";
    for (const Quantity &quantity : results.quantities)
      out << ','
          << (quantity.is_real ? quantity.name : quantity.name + "_re," + quantity.name + "_im");
    const bool has_errors = results.options.error_tolerance.has_value();
    const std::optional<MeshVerdict> &mesh = results.details.mesh_verdict;
    const SweepGrid &grid = results.details.grid;
    out << (has_errors ? ",error_estimate" : "") << grid.headings() << (mesh ? ",mesh_error" : "")
        << '\n';

    for (std::size_t index = 0; index < results.values.size(); ++index)
      for (std::size_t source = 0; source < results.n_sources(); ++source)
      {
        const Answer &answer = results.answer(index, source);
        out << index << ',' << source + 1 << ',' << table_text(answer.mu) << ','
            << table_text(answer.residual) << ',' << to_string(answer.status) << ','
            << table_text(answer.norm);
        for (const Quantity &quantity : results.quantities)
        {
          const Complex value = quantity.value(answer, source);
          out << ',' << (quantity.is_real ? table_text(value.real()) : table_text(value));
        }
        out << (has_errors ? ',' + table_text(answer.error_estimate) : "")
            << grid.cells(answer.parameters)
            << (mesh ? ',' + table_text(mesh->errors[index * results.n_sources() + source]) : "")
            << '\n';
      }
  }
};

const AddPostprocessor<SweepTable> registration("sweep table");
} // namespace
} // namespace infgmres
