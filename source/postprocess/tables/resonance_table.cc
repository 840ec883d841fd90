#include "postprocess/run_details.h"

#include "solver/values/values.h"

#include <algorithm>
#include <ostream>

namespace infgmres
{
namespace
{
using Column = std::pair<std::string, std::function<double(Complex)>>;

/// Each leaves its place to a parameter that has its name.
std::vector<Column> damping_columns(const Results &results)
{
  // Real values may have either time convention.
  const auto decay = [is_laplace = are_of_laplace_variable(results.values)](Complex mu)
  { return is_laplace ? -mu.real() : std::abs(mu.imag()); };
  std::vector<Column> columns{
      {"damping_ratio", [=](Complex mu) { return mu == 0.0 ? 0 : decay(mu) / std::abs(mu); }},
      {"quality_factor",
       [=](Complex mu) { return mu == 0.0 ? INFINITY : std::abs(mu) / (2 * decay(mu)); }}};
  if (const std::optional<double> unit = results.details.problem.observables.angular_unit)
    columns.emplace_back("decay_time",
                         [=](Complex mu) { return std::log(1000) / (*unit * decay(mu)); });
  const std::string taken = results.details.grid.headings() + ',';
  columns.erase(std::remove_if(columns.begin(), columns.end(),
                               [&](const Column &one)
                               { return taken.find(',' + one.first + ',') != std::string::npos; }),
                columns.end());
  return columns;
}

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
        "resonance that the sources excite within a tenth of the band's length from it. `complete` "
        "lists every mode there, whatever the sources excite, with a row for each copy of a "
        "multiple one.");
  }

  std::string write(const Results &results, const OutputDirectory &output) const override
  {
    const std::vector<Resonance> &resonances = results.sweep.resonances;
    const bool has_modes = results.options.mode_shapes > 0;
    std::vector<std::string> modes(resonances.size(), has_modes ? ",0" : "");
    for (std::size_t k = 0; k < results.sweep.mode_shapes.size(); ++k)
      modes[results.sweep.mode_shapes[k].resonance] = "," + std::to_string(k + 1);

    const std::vector<Column> columns = damping_columns(results);
    output.write("resonances.csv",
                 [&](std::ostream &out)
                 {
                   out << "mu_re,mu_im,residual,error_estimate,source,expansion_point"
                       << (has_modes ? ",mode" : "") << results.details.grid.headings();
                   for (const auto &[name, value] : columns)
                     out << ',' << name;
                   out << '\n';
                   for (std::size_t k = 0; k < resonances.size(); ++k)
                   {
                     const Resonance &one = resonances[k];
                     out << table_text(one.mu) << ',' << table_text(one.residual) << ','
                         << table_text(one.error_estimate) << ',' << one.source + 1 << ','
                         << one.expansion_point + 1 << modes[k]
                         << results.details.grid.cells(one.parameters);
                     for (const auto &[name, value] : columns)
                       out << ',' << table_text(value(one.mu));
                     out << '\n';
                   }
                 });
    return results.options.all_resonances || results.options.complete_resonances
               ? output.path("resonances.csv").string() + " lists " +
                     count_of(resonances.size(), "resonance")
               : "";
  }
};

const AddPostprocessor<ResonanceTable> registration("resonance table");
} // namespace
} // namespace infgmres
