#include "postprocess/details.h"

#include <ostream>

namespace infgmres
{
namespace
{
/// resonances.csv: estimates of the mu at which A(mu) is singular.
class ResonanceTable : public PlainPostprocessor
{
public:
  using PlainPostprocessor::PlainPostprocessor;

  std::string write(const Results &results, const OutputDirectory &output) const override
  {
    output.write("resonances.csv",
                 [&](std::ostream &out)
                 {
                   out << "mu_re,mu_im,residual,error_estimate,source,expansion_point\n";
                   for (const Resonance &one : results.sweep.resonances)
                     out << table_text(one.mu) << ',' << table_text(one.residual) << ','
                         << table_text(one.error_estimate) << ',' << one.source + 1 << ','
                         << one.expansion_point + 1 << '\n';
                 });
    return "";
  }
};

const AddPostprocessor<ResonanceTable> registration("resonance table");
} // namespace
} // namespace infgmres
