// What a model of waves adds to its weak form: ports, layers, and checks on the mesh.

#include "base/text.h"
#include "fem/assembly/assembly.h"
#include "fem/boundary/port_parameters.h"
#include "fem/boundary/wave_limits.h"
#include "fem/boundary/waves.h"

#include <infgmres/fem/weak_form.h>

namespace infgmres
{
namespace
{
template <int dim>
class Ports : public SystemPiece<dim>
{
public:
  void complete(FormContents<dim> &form) override
  {
    form.count_sources(incident_modes.size(), incident_key);
  }

  int prepare(const FormContents<dim> &form, int first_unknown) override
  {
    if (requests.empty())
      return 0;
    if (incident_modes.size() == 1)
      incident_modes.resize(form.n_sources, IncidentMode(incident_modes.front()));
    const Vector is_fixed = fixed_unknowns(form, form.space.rows());
    int n_unknowns = 0;
    for (const PortRequest &request : requests)
    {
      const CrossSection section(
          form.space, traces_on(form.space, OnBoundary{request.ids}, request.scope), request.where);
      const PortSetting setting{request, section, form.requirements.values, form.i,
                                first_unknown + n_unknowns};
      const std::vector<Position> periods = periods_of(section, form);
      const auto is_held = [&](const Entry &entry)
      { return is_fixed.map().MyGID(entry.row) && is_fixed[is_fixed.map().LID(entry.row)] != 0.0; };
      if (!periods.empty() && form.space.communicator().any(std::any_of(
                                  section.traces().begin(), section.traces().end(), is_held)))
        request.where.fail("the periodic port " + quote(request.where.text()) +
                           " touches a boundary with a prescribed value. Part the two.");
      ports.push_back(periods.empty() ? make_guide_port(setting, is_fixed)
                                      : make_periodic_port(setting, periods, form.bloch_vector,
                                                           form.separator));
      n_unknowns += ports.back()->n_extra_unknowns();
    }
    return n_unknowns;
  }

  void add_loads(FormBuilder &builder, const FieldMesh & /*mesh*/) override
  {
    for (std::size_t s = 0; s < incident_modes.size(); ++s)
      ports[incident_modes[s].port]->drive(incident_modes[s], builder.sources[s], builder.rows);
  }

  void add_terms(FormBuilder &builder) const override
  {
    for (const auto &port : ports)
      port->add_terms(builder);
  }

  void add_outputs(Observables &observables) const override
  {
    std::vector<std::size_t> first_wave;
    for (std::size_t p = 0; p < ports.size(); ++p)
    {
      first_wave.push_back(observables.waves.size());
      for (std::size_t m = 0; m < ports[p]->n_modes() && ports[p]->is_outgoing(); ++m)
        observables.waves.push_back({p, m, ports[p]->admittance(m),
                                     observables.add_column(ports[p]->amplitude(m)),
                                     requests[p].scope.first});
    }
    for (const IncidentMode &incident : incident_modes)
      observables.incident.push_back(first_wave[incident.port] + incident.mode);
  }

  std::vector<Limit> limits(const FieldMesh & /*mesh*/) const override
  {
    std::vector<Limit> list;
    for (const auto &port : ports)
      for (const Limit &limit : port->limits())
        list.push_back(limit);
    return list;
  }

  std::vector<std::string> description() const override
  {
    std::vector<std::string> lines;
    lines.reserve(ports.size());
    for (const auto &port : ports)
      lines.push_back("Port " + std::to_string(lines.size() + 1) + ": " + port->name() + ", with " +
                      count_of(port->n_modes(), "mode"));
    return lines;
  }

  std::vector<PortRequest> requests;
  std::vector<IncidentMode> incident_modes;
  Setting incident_key;

private:
  /// The shifts of the periodic boundaries that the section touches, each once.
  static std::vector<Position> periods_of(const CrossSection &section,
                                          const FormContents<dim> &form)
  {
    std::vector<Position> periods;
    for (const auto &period : form.periods)
      if (const Position &d = period.faces.shift;
          std::any_of(section.traces().begin(), section.traces().end(),
                      [&](const Entry &entry) { return period.unknowns.count(entry.row) > 0; }) &&
          std::none_of(periods.begin(), periods.end(),
                       [&](const Position &other)
                       { return length(cross(d, other)) < 1e-6 * dot(d, d); }))
        periods.push_back(d);
    periods.resize(std::min<std::size_t>(periods.size(), 2));
    return periods;
  }

  std::vector<std::unique_ptr<Port>> ports;
};

/// Whether the mesh and the layers suit the waves.
template <int dim>
class WaveChecks : public SystemPiece<dim>
{
public:
  void complete(FormContents<dim> &form) override
  {
    contents = &form;
    for (const auto &[first, waves] : form.waves)
      check_layers(*waves);
    for (const Integral<dim> &integral : form.integrals)
      if (const auto *point = integral.place ? std::get_if<AtPoint>(&*integral.place) : nullptr)
        if (is_in_any_layer(form, form.formulas.position(point->coordinates, dim)))
          point->coordinates.fail(
              "the point " + quote(point->coordinates.text()) +
              " is in a perfectly matched layer. Move it, or make the layer thinner.");
  }

  std::vector<Limit> limits(const FieldMesh &mesh) const override
  {
    std::vector<Limit> list;
    for (const auto &[first, waves] : contents->waves)
      for (const Coefficient &square : waves->squared_wave_numbers)
        for (const Limit &limit :
             wave_limits(square, mesh, waves->layers, contents->requirements.values,
                         contents->space.communicator()))
          list.push_back(limit);
    return list;
  }

private:
  /// All that lies in a layer must be stretched with it.
  void check_layers(const Waves &waves) const
  {
    const Space<dim> &space = contents->space;
    const auto is_stretched = [&](unsigned int region)
    {
      return std::any_of(contents->waves.begin(), contents->waves.end(),
                         [&](const auto &one) {
                           return !one.second->layers.empty() && one.second->scope.covers(region);
                         });
    };
    if (space.communicator().any(!waves.layers.empty() &&
                                 std::any_of(space.cells().begin(), space.cells().end(),
                                             [&](const auto &cell) {
                                               return !is_stretched(cell->material_id()) &&
                                                      waves.is_in_layer(
                                                          to_position(cell->center()));
                                             })))
      waves.layer_key.fail("another field reaches into a layer, which does not absorb its waves. "
                           "End that field before it.");
    for (const SheetFace<dim> &sheet : space.sheet_list().faces())
      if (waves.is_in_layer(to_position(sheet.cell()->face(sheet.sides.front().face)->center())))
        waves.layer_key.fail("a shell reaches into a layer, which absorbs only the waves of fluids "
                             "and solids. End the shell before it.");
  }

  const FormContents<dim> *contents = nullptr;
};
} // namespace

template <int dim>
void WeakForm<dim>::add_ports(const Parameters &section, const BoundaryConditions &conditions,
                              const Coefficient &a, const Coefficient &c)
{
  const dealii::FiniteElement<dim> &element = contents.space.element();
  if (!conditions.empty() && (n_components() > 1 || !is_nodal(element)))
    conditions.front().where.fail("ports need a scalar u, with Lagrange elements. Remove them.");
  auto &ports = contents.template piece<Ports<dim>>();
  for (const BoundaryCondition &condition : conditions)
    waves_of(contents, scope).ports.merge(Ids(condition.ids));
  const std::vector<PortRequest> requests = read_ports(section, conditions, a, c, formulas());
  for (const IncidentMode &mode :
       read_incident_modes(section, requests, contents.space.boundaries(), formulas()))
  {
    ports.incident_modes.emplace_back(mode).port += ports.requests.size();
    ports.incident_key = section["Incident modes"];
  }
  for (const PortRequest &request : requests)
    ports.requests.emplace_back(request).scope = scope;
}

template <int dim>
std::array<Formula, dim> WeakForm<dim>::add_layers(const Parameters &section)
{
  // A periodic side that is named is refused, and `all` leaves it out.
  WeakForm(contents).boundaries(section["PML boundaries"]);
  Names names = contents.space.boundaries();
  for (const BoundaryCondition &periodic : contents.periodic_boundaries)
    for (auto &[name, ids] : names)
      for (const unsigned int id : periodic.ids)
        ids.erase(id);
  std::vector<Layer> reached;
  for (const Layer &layer :
       read_layers(section, names, contents.space.mesh().outline(), formulas(), contents.i))
  {
    bool is_reached = contents.space.regions().empty();
    for (const auto &cell : contents.space.cells())
      for (const unsigned int v : cell->vertex_indices())
        is_reached = is_reached || (scope.covers(cell->material_id()) &&
                                    layer.has_within(to_position(cell->vertex(v))));
    if (contents.space.communicator().any(is_reached))
      reached.push_back(layer);
    contents.is_i_in_use = true;
  }
  Waves &waves = waves_of(contents, scope);
  if (!reached.empty() && waves.is_volume_in_use)
    throw InputError("the model calls layer_volume() before add_layers(). Call it after.");
  waves.scope = scope;
  waves.layers = reached;
  waves.layer_key = section["PML boundaries"];
  contents.template piece<WaveChecks<dim>>();

  std::array<Formula, dim> stretch;
  for (int d = 0; d < dim; ++d)
    stretch[d] = stretch_along(d, reached);
  return stretch;
}

template <int dim>
Formula WeakForm<dim>::layer_volume() const
{
  Waves &waves = waves_of(contents, scope);
  waves.is_volume_in_use = true;
  return stretch_of_volume(waves.layers, contents.space.is_axisymmetric());
}

template <int dim>
void WeakForm<dim>::set_time_convention(TimeConvention convention)
{
  const Complex i{0, convention == TimeConvention::minus ? 1.0 : -1.0};
  if (contents.is_i_in_use && i != contents.i)
    throw InputError(
        "the model calls set_time_convention() after it has used the convention. Call it first.");
  contents.i = i;
}

template <int dim>
Formula WeakForm<dim>::imaginary_unit() const
{
  contents.is_i_in_use = true;
  return contents.i;
}

template <int dim>
void WeakForm<dim>::set_medium(const ScalarWaveMedium &medium, const Ids &absorbing)
{
  if (n_components() > 1 || !is_nodal(contents.space.element()))
    throw InputError("set_medium() needs a scalar u, with Lagrange elements. Call it on the form "
                     "of such a field.");
  Waves &waves = waves_of(contents, scope);
  waves.medium = medium;
  waves.scope = scope;
  waves.absorbing = absorbing;
  if (medium.is_sound)
    set_frequency_unit(2 * M_PI);
}

template <int dim>
void WeakForm<dim>::expect_waves(const Coefficient &wave_number_squared)
{
  contents.template piece<WaveChecks<dim>>();
  waves_of(contents, scope).squared_wave_numbers.push_back(wave_number_squared);
}

#define INSTANTIATE(dim)                                                                           \
  template void WeakForm<dim>::add_ports(const Parameters &, const BoundaryConditions &,           \
                                         const Coefficient &, const Coefficient &);                \
  template std::array<Formula, dim> WeakForm<dim>::add_layers(const Parameters &);                 \
  template Formula WeakForm<dim>::layer_volume() const;                                            \
  template void WeakForm<dim>::set_time_convention(TimeConvention);                                \
  template Formula WeakForm<dim>::imaginary_unit() const;                                          \
  template void WeakForm<dim>::set_medium(const ScalarWaveMedium &, const Ids &);                  \
  template void WeakForm<dim>::expect_waves(const Coefficient &);

INSTANTIATE(1)
INSTANTIATE(2)
INSTANTIATE(3)
#undef INSTANTIATE
} // namespace infgmres
