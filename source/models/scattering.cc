#include "models/scattering.h"

#include <algorithm>

namespace infgmres
{
namespace
{
/// The waves at all outgoing ports, by their column of the output matrix.
struct Waves
{
  struct Wave
  {
    std::size_t port;
    std::size_t mode;
    int column;
    Formula admittance;
  };

  /// Total less incident.
  Complex amplitude(const Wave &wave, std::size_t source, const SmallVector &outputs) const
  {
    return outputs[wave.column] -
           (!incident.empty() && wave.column == incident[source].column ? 1.0 : 0.0);
  }

  /// The same mode at the first other port, scaled so that its squared magnitude is a ratio of
  /// powers.
  Complex transmission(Complex mu, std::size_t source, const SmallVector &outputs) const
  {
    const Wave &in = incident[source];
    const auto out = std::find_if(all.begin(), all.end(),
                                  [&](const Wave &wave)
                                  { return wave.port != in.port && wave.mode == in.mode; });
    if (out == all.end() || in.admittance(mu) == 0.0)
      return 0;
    return amplitude(*out, source, outputs) * std::sqrt(out->admittance(mu) / in.admittance(mu));
  }

  /// The share of the incident power that leaves through the same port, or through the others.
  double power(bool same_port, Complex mu, std::size_t source, const SmallVector &outputs) const
  {
    const Complex in = incident[source].admittance(mu);
    if (!(in.real() > 1e-12 * std::abs(in)))
      return 0;
    double sum = 0;
    for (const Wave &wave : all)
      if ((wave.port == incident[source].port) == same_port)
        sum += wave.admittance(mu).real() * std::norm(amplitude(wave, source, outputs));
    return sum / in.real();
  }

  std::vector<Wave> all;
  /// For each source.
  std::vector<Wave> incident;
};
} // namespace

void add_scattering_outputs(const std::vector<Port> &ports,
                            const std::vector<IncidentMode> &incident, Outputs &outputs)
{
  const auto waves = std::make_shared<Waves>();
  for (std::size_t p = 0; p < ports.size(); ++p)
    for (std::size_t m = 0; m < ports[p].n_modes() && ports[p].is_outgoing(); ++m)
    {
      waves->all.push_back({p, m, outputs.n_columns, ports[p].admittance(m)});
      for (const Entry &entry : ports[p].amplitude(m, outputs.n_columns++))
        outputs.entries.push_back(entry);
    }
  for (const IncidentMode &in : incident)
    waves->incident.push_back(*std::find_if(
        waves->all.begin(), waves->all.end(),
        [&](const Waves::Wave &wave) { return wave.port == in.port && wave.mode == in.mode; }));

  using Values = const SmallVector &;
  std::vector<Quantity> &list = outputs.quantities;
  if (!incident.empty())
  {
    list.push_back({"reflection", [waves](Complex, std::size_t s, Values y)
                    { return waves->amplitude(waves->incident[s], s, y); }});
    list.push_back({"transmission", [waves](Complex mu, std::size_t s, Values y)
                    { return waves->transmission(mu, s, y); }});
    list.push_back({"reflected_power",
                    [waves](Complex mu, std::size_t s, Values y)
                    { return waves->power(true, mu, s, y); },
                    true});
    list.push_back({"transmitted_power",
                    [waves](Complex mu, std::size_t s, Values y)
                    { return waves->power(false, mu, s, y); },
                    true});
  }
  for (const Waves::Wave &wave : waves->all)
    list.push_back(
        {"port" + std::to_string(wave.port + 1) + "_mode" + std::to_string(wave.mode + 1),
         [waves, wave](Complex, std::size_t s, Values y) { return waves->amplitude(wave, s, y); }});
}
} // namespace infgmres
