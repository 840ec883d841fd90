#include "postprocess/run_details.h"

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

  static void declare_parameters(Parameters &output)
  {
    output.declare(
        "Resonances", "quick",
        "`quick` lists the estimates that the sweep yields anyway. `all` searches for every "
        "resonance that the sources excite within a tenth of the band's length from it.");
  }

  std::string write(const Results &results, const OutputDirectory &output) const override
  {
    const std::vector<Resonance> &resonances = results.sweep.resonances;
    const bool has_modes = results.options.mode_shapes > 0;
    std::vector<std::string> modes(resonances.size(), has_modes ? ",0" : "");
    for (std::size_t k = 0; k < results.sweep.mode_shapes.size(); ++k)
      modes[results.sweep.mode_shapes[k].resonance] = "," + std::to_string(k + 1);

    output.write("resonances.csv",
                 [&](std::ostream &out)
                 {
                   out << "mu_re,mu_im,residual,error_estimate,source,expansion_point"
                       << (has_modes ? ",mode" : "") << results.details.grid.headings() << '\n';
                   for (std::size_t k = 0; k < resonances.size(); ++k)
                   {
                     const Resonance &one = resonances[k];
                     out << table_text(one.mu) << ',' << table_text(one.residual) << ','
                         << table_text(one.error_estimate) << ',' << one.source + 1 << ','
                         << one.expansion_point + 1 << modes[k]
                         << results.details.grid.cells(one.parameters) << '\n';
                   }
                 });
    return results.options.all_resonances ? output.path("resonances.csv").string() + " lists " +
                                                count_of(resonances.size(), "resonance")
                                          : "";
  }
};

const AddPostprocessor<ResonanceTable> registration("resonance table");
} // namespace
} // namespace infgmres
