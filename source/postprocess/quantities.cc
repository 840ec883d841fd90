#include "postprocess/quantities.h"

#include "algebra/vectors/maps.h"
#include "fem/probes.h"

#include <algorithm>

namespace infgmres
{
namespace
{
/// Reads the waves at the ports from an answer, in which they start at the output @c first.
struct Scattering
{
  /// The wave that leaves: the total less what comes in.
  Complex amplitude(std::size_t wave, const Answer &answer, std::size_t source) const
  {
    return answer.outputs[first + wave] -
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
} // namespace

Quantities::Quantities(const Problem &problem, const Setting &probes, const Context &context)
{
  const std::vector<Setting> points = probes.items();
  if (!points.empty() && !problem.mesh)
    probes.fail("the model has no mesh. Give an 'Output matrix' instead.");
  std::vector<Entry> entries =
      points.empty() ? std::vector<Entry>() : probe_entries(*problem.mesh, points, context);
  for (std::size_t p = 0; p < points.size(); ++p)
    for (std::size_t c = 0; c < problem.mesh->n_components(); ++c)
      list.push_back({"probe" + std::to_string(p + 1) + problem.mesh->suffix_of(c),
                      [column = list.size()](const Answer &answer, std::size_t)
                      { return answer.outputs[column]; }});
  const auto n_probes = static_cast<int>(list.size());

  const Readout &readout = problem.readout;
  const std::size_t imaginary_offset = readout.plain_is_complex ? readout.n_plain : 0;
  for (std::size_t k = 0; k < readout.n_plain; ++k)
    list.push_back({"output" + std::to_string(k + 1),
                    [imaginary_offset, column = n_probes + k](const Answer &answer, std::size_t)
                    {
                      return answer.outputs[column] +
                             (imaginary_offset > 0
                                  ? Complex(0, 1) * answer.outputs[column + imaginary_offset]
                                  : 0);
                    }});
  add_scattering(readout, n_probes + readout.n_plain + imaginary_offset, list);

  for (const Entry &entry : readout.matrix ? local_entries(*readout.matrix) : std::vector<Entry>())
    entries.push_back({entry.row, n_probes + entry.column, entry.value});
  if (const int n_columns = n_probes + (readout.matrix ? readout.matrix->NumGlobalCols() : 0);
      n_columns > 0)
    output_matrix =
        make_matrix(problem.form.rows(), root_map(n_columns, context.communicator), entries);
}
} // namespace infgmres
