#include "postprocess/run_details.h"

#include <ostream>

namespace infgmres
{
namespace
{
/// convergence.csv: a row for each iteration.
class ConvergenceTable : public PlainPostprocessor
{
public:
  using PlainPostprocessor::PlainPostprocessor;

  std::string write(const Results &results, const OutputDirectory &output) const override
  {
    output.write("convergence.csv",
                 [&](std::ostream &out)
                 {
                   out << "iteration,residual,seconds,source,expansion_point,basis_size,values_"
                          "checked,basis_mb\n";
                   for (const Iteration &step : results.sweep.statistics.iterations)
                     out << step.number << ',' << table_text(step.residual) << ','
                         << rounded_text(step.seconds, 6) << ',' << step.source + 1 << ','
                         << step.expansion_point + 1 << ',' << step.basis_size << ','
                         << step.values_checked << ',' << rounded_text(step.basis_bytes / 1e6, 6)
                         << '\n';
                 });
    return "";
  }
};

const AddPostprocessor<ConvergenceTable> registration("convergence table");
} // namespace
} // namespace infgmres
