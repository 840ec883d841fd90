#include "fem/boundary/port.h"

#include "algebra/vectors/maps.h"
#include "base/text.h"
#include "formula/node.h"

namespace infgmres
{
using internal::make_call;

namespace
{
constexpr Complex i(0, 1);

std::vector<Entry> scaled(std::vector<Entry> entries, double factor, int column = 0)
{
  for (Entry &entry : entries)
    entry = {entry.row, column, factor * entry.value};
  return entries;
}

SplitForm::Matrix factor(const Epetra_Map &rows, const std::vector<Entry> &entries,
                         int n_columns = 1)
{
  return make_matrix(rows, root_map(n_columns, communicator_of(rows)), entries);
}
} // namespace

Port::Port(const PortRequest &request, const CrossSection &section, const Vector &is_fixed,
           const std::vector<Complex> &values)
    : label(quote(request.where.text())), wall_distance(request.wall_distance),
      size(section.size()), a(section.material(request.a, values)),
      c(section.material(request.c, values)), modes(section.modes(request.n_modes + 1, is_fixed))
{
  if (std::abs(a(Complex(0.7, 0.3))) == 0)
    request.where.fail(request.a.setting().key() + " is zero on the port " + label +
                       ", so no wave can pass. Remove the port.");
  if (modes.size() > request.n_modes)
  {
    next_eigenvalue = modes.back().eigenvalue;
    modes.pop_back();
  }
}

/**
 * The principal root has its cut where a mode decays, and would turn decay into growth just below
 * it. This one has the same values for real and lossy media, and its cut along -i.
 */
Formula Port::wave_number(std::size_t m) const
{
  return make_call("sqrt", {i}) *
         make_call("sqrt", {-Formula(i) * wave_number_squared(modes[m].eigenvalue)});
}

void Port::add_terms(FormBuilder &builder, int first_extra) const
{
  if (!is_outgoing())
    return add_wall_terms(builder, first_extra);
  for (std::size_t m = 0; m < modes.size(); ++m)
  {
    const SplitForm::Matrix w = factor(builder.rows, modes[m].weights);
    builder.low_rank_terms.push_back(
        {"the port " + label, -Formula(i) * a * wave_number(m), w, w, true});
  }
}

/**
 * Beyond the port, a mode is λ sin(κ (L - s))/(κ L) at the distance s. Eliminating λ would give the
 * term a κ cot(κ L), whose poles stop a Taylor series. So λ stays, as an unknown:
 *
 *     wᵀ u = sinc(κ L) λ,      and the flux adds (a/L) cos(κ L) λ w to the equations for u.
 *
 * A mode that decays makes both functions huge. That goes into the scale of λ, not of an equation,
 * so that a small residual means at every mu that the condition holds.
 */
void Port::add_wall_terms(FormBuilder &builder, int first_extra) const
{
  const double L = *wall_distance;
  const std::string name = "the port " + label;
  std::vector<Entry> all_weights;
  std::vector<Entry> all_unknowns;
  for (std::size_t m = 0; m < modes.size(); ++m)
  {
    double length = 0;
    for (const Entry &entry : modes[m].weights)
      length = std::hypot(length, entry.value);
    const std::vector<Entry> unknown{{first_extra + static_cast<int>(m), 0, length}};
    const SplitForm::Matrix e = factor(builder.rows, unknown);

    const Formula phase = L * make_call("sqrt", {wave_number_squared(modes[m].eigenvalue)});
    const double decay = L * std::sqrt(modes[m].eigenvalue);
    const Formula scale = decay > 0 ? L * make_call("cosh", {decay}) : L;
    builder.low_rank_terms.push_back({name, a * make_call("cos", {phase}) / scale,
                                      factor(builder.rows, modes[m].weights), e, true});
    builder.low_rank_terms.push_back({name, -a * make_call("sinc", {phase}) / scale, e, e, true});

    for (const Entry &entry : scaled(modes[m].weights, 1, static_cast<int>(m)))
      all_weights.push_back(entry);
    all_unknowns.push_back(scaled(unknown, 1, static_cast<int>(m)).front());
  }
  builder.low_rank_terms.push_back({name, a / L,
                                    factor(builder.rows, all_unknowns, n_extra_unknowns()),
                                    factor(builder.rows, all_weights, n_extra_unknowns()), true});
}

void Port::drive(const IncidentMode &incident, VectorSum &source, const Epetra_Map &rows) const
{
  if (!is_outgoing())
    incident.setting.fail("no wave can come in through the wall behind " + label +
                          ". Make that port 'outgoing'.");
  if (incident.mode >= modes.size())
    incident.setting.fail("the port " + label + " has only " + count_of(modes.size(), "mode") +
                          ". Choose one of those, or raise 'Port modes' and refine the mesh.");
  Vector w(rows);
  for (const Entry &entry : modes[incident.mode].weights)
    if (rows.MyGID(entry.row))
      w.set(rows.LID(entry.row), entry.value);
  source.add(-Formula(i) * a * wave_number(incident.mode), 2 * std::sqrt(size), w);
}

std::vector<Entry> Port::amplitude(std::size_t m) const
{
  return scaled(modes[m].weights, 1 / std::sqrt(size));
}

} // namespace infgmres
