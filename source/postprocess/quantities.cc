#include "postprocess/quantities.h"

#include "base/text.h"
#include "fem/output/probes.h"

#include <algorithm>
#include <set>

namespace infgmres
{
namespace
{
/// Reads the waves at the ports from an answer, in which their readout starts at @c first.
struct Scattering
{
  /// The wave that leaves: the total less what comes in.
  Complex amplitude(std::size_t wave, const Answer &answer, std::size_t source) const
  {
    return answer.outputs[first + waves[wave].column] -
           (!incident.empty() && incident[source] == wave ? 1.0 : 0.0);
  }

  /// The same mode at the first other port, scaled so that its squared magnitude is a ratio of
  /// powers.
  Complex transmission(const Answer &answer, std::size_t source) const
  {
    const Readout::Wave &in = waves[incident[source]];
    const auto out = std::find_if(waves.begin(), waves.end(),
                                  [&](const Readout::Wave &wave)
                                  { return wave.port != in.port && wave.mode == in.mode; });
    if (out == waves.end() || in.admittance(answer.mu) == 0.0)
      return 0;
    return amplitude(out - waves.begin(), answer, source) *
           std::sqrt(out->admittance(answer.mu) / in.admittance(answer.mu));
  }

  /// The share of the incident power that leaves through the same port, or through the others.
  double power(bool same_port, const Answer &answer, std::size_t source) const
  {
    const Readout::Wave &in = waves[incident[source]];
    const Complex admittance = in.admittance(answer.mu);
    if (!(admittance.real() > 1e-12 * std::abs(admittance)))
      return 0;
    double sum = 0;
    for (std::size_t w = 0; w < waves.size(); ++w)
      if ((waves[w].port == in.port) == same_port)
        sum += waves[w].admittance(answer.mu).real() * std::norm(amplitude(w, answer, source));
    return sum / admittance.real();
  }

  std::size_t first;
  std::vector<Readout::Wave> waves;
  std::vector<std::size_t> incident;
};

void add_scattering(const Readout &readout, std::size_t first, std::vector<Quantity> &list)
{
  const auto ports =
      std::make_shared<Scattering>(Scattering{first, readout.waves, readout.incident});
  using A = const Answer &;
  if (!readout.incident.empty())
  {
    list.push_back({"reflection", [ports](A a, std::size_t s)
                    { return ports->amplitude(ports->incident[s], a, s); }});
    list.push_back(
        {"transmission", [ports](A a, std::size_t s) { return ports->transmission(a, s); }});
    list.push_back({"reflected_power",
                    [ports](A a, std::size_t s) { return ports->power(true, a, s); }, true});
    list.push_back({"transmitted_power",
                    [ports](A a, std::size_t s) { return ports->power(false, a, s); }, true});
    list.push_back({"transmission_loss",
                    [ports](A a, std::size_t s)
                    { return -10 * std::log10(std::max(ports->power(false, a, s), 1e-30)); },
                    true});
  }
  for (std::size_t w = 0; w < readout.waves.size(); ++w)
    list.push_back({"port" + std::to_string(readout.waves[w].port + 1) + "_mode" +
                        std::to_string(readout.waves[w].mode + 1),
                    [ports, w](A a, std::size_t s) { return ports->amplitude(w, a, s); }});
}

/// The indices of its terms count from the output @p first.
Quantity quantity_of(const Functional &functional, std::size_t first)
{
  return {functional.name,
          [functional, first](const Answer &answer, std::size_t)
          {
            Complex sum = 0;
            for (const auto &[function, index] : functional.terms)
              if (const Complex output = answer.outputs[first + index]; output != 0.0)
                sum += function(answer.mu) * output;
            return functional.is_quadratic ? sum.real() : sum;
          },
          functional.is_quadratic};
}

void check_names(const std::vector<Quantity> &list)
{
  std::set<std::string> columns{"index",    "source", "mu_re", "mu_im",
                                "residual", "status", "norm",  "error_estimate"};
  for (const Quantity &quantity : list)
    for (const char *suffix : quantity.is_real ? std::vector{""} : std::vector{"_re", "_im"})
      if (!columns.insert(quantity.name + suffix).second)
        throw InputError("sweep.csv would have two columns " + quote(quantity.name + suffix) +
                         ". Give the functional or the field another name.");
}
} // namespace

Quantities::Quantities(const Problem &problem, const Setting &probes, const Context &context)
{
  const std::vector<Setting> points = probes.items();
  if (!points.empty() && !problem.mesh)
    probes.fail("the model has no mesh. Give an 'Output matrix' instead.");

  // An answer has the probes, the model's columns, and then its quadratic forms.
  Readout all = points.empty() ? Readout() : probes_at(*problem.mesh, points, context);
  const Readout &own = problem.readout;
  const std::size_t first = all.n_columns;
  for (const auto &[row, column, value] : own.entries)
    all.entries.push_back({row, static_cast<int>(first) + column, value});
  all.n_columns += own.n_columns;
  output_matrix = all.matrix(problem.form.rows());

  for (const Functional &probe : all.functionals)
    list.push_back(quantity_of(probe, 0));
  add_scattering(own, first, list);
  std::copy_if(list.begin(), list.end(), std::back_inserter(checked),
               [](const Quantity &quantity) { return !quantity.is_real; });
  for (const Functional &functional : own.functionals)
    checked.push_back(list.emplace_back(
        quantity_of(functional, functional.is_quadratic ? all.n_columns : first)));
  check_names(list);
}
} // namespace infgmres
