// What a model of waves adds to its weak form: ports, layers, and checks on the mesh.

#include "base/text.h"
#include "fem/assembly/assembly.h"
#include "fem/boundary/port_parameters.h"
#include "fem/boundary/wave_limits.h"

#include <infgmres/fem/weak_form.h>

#include <utility>

namespace infgmres
{
namespace
{
template <int dim>
class Ports : public FormPiece<dim>
{
public:
  int prepare(const FormContents<dim> &form, const Demand &demand) override
  {
    if (requests.empty())
      return 0;
    if (incident_modes.size() == 1)
      incident_modes.resize(form.n_sources, IncidentMode(incident_modes.front()));
    const Vector is_fixed = fixed_unknowns(form, form.space.rows());
    int n_unknowns = 0;
    for (const PortRequest &request : requests)
      n_unknowns += ports
                        .emplace_back(request, CrossSection(form.space, request.ids, request.where),
                                      is_fixed, demand.values)
                        .n_extra_unknowns();
    return n_unknowns;
  }

  void add_loads(FormBuilder &builder) const override
  {
    for (std::size_t s = 0; s < incident_modes.size(); ++s)
      ports[incident_modes[s].port].drive(incident_modes[s], builder.sources[s], builder.rows);
  }

  void add_terms(FormBuilder &builder, int first_unknown) const override
  {
    for (const Port &port : ports)
      port.add_terms(builder,
                     std::exchange(first_unknown, first_unknown + port.n_extra_unknowns()));
  }

  void add_outputs(Readout &readout) const override
  {
    std::vector<std::size_t> first_wave;
    for (std::size_t p = 0; p < ports.size(); ++p)
    {
      first_wave.push_back(readout.waves.size());
      for (std::size_t m = 0; m < ports[p].n_modes() && ports[p].is_outgoing(); ++m)
        readout.waves.push_back(
            {p, m, ports[p].admittance(m), readout.add_column(ports[p].amplitude(m))});
    }
    for (const IncidentMode &incident : incident_modes)
      readout.incident.push_back(first_wave[incident.port] + incident.mode);
  }

  std::vector<Limit> limits(const FieldMesh & /*mesh*/, const Demand & /*demand*/) const override
  {
    std::vector<Limit> list;
    for (const Port &port : ports)
      if (port.next_cut_off())
        list.push_back({port.medium(), *port.next_cut_off(),
                        "more modes travel through the port " + port.name() + " than its " +
                            std::to_string(port.n_modes()) +
                            ", and the others are reflected. Raise 'Port modes'."});
    return list;
  }

  std::vector<std::string> description() const override
  {
    std::vector<std::string> lines;
    lines.reserve(ports.size());
    for (const Port &port : ports)
      lines.push_back("Port " + std::to_string(lines.size() + 1) + ": " + port.name() + ", with " +
                      count_of(port.n_modes(), "mode"));
    return lines;
  }

  std::vector<PortRequest> requests;
  std::vector<IncidentMode> incident_modes;

private:
  std::vector<Port> ports;
};

/// Whether the mesh and the layers suit the waves.
template <int dim>
class WaveChecks : public FormPiece<dim>
{
public:
  int prepare(const FormContents<dim> &form, const Demand & /*demand*/) override
  {
    communicator = form.space.communicator();
    return 0;
  }

  std::vector<Limit> limits(const FieldMesh &mesh, const Demand &demand) const override
  {
    std::vector<Limit> list;
    for (const Coefficient &square : squared_wave_numbers)
      for (const Limit &limit : wave_limits(square, mesh, layers, demand.values, communicator))
        list.push_back(limit);
    return list;
  }

  std::vector<Layer> layers;
  std::vector<Coefficient> squared_wave_numbers;

private:
  Communicator communicator;
};
} // namespace

template <int dim>
void WeakForm<dim>::add_ports(const Parameters &section, const BoundaryConditions &conditions,
                              const Coefficient &a, const Coefficient &c)
{
  const dealii::FiniteElement<dim> &element = contents.space.element();
  if (!conditions.empty() && (element.n_components() > 1 || !is_nodal(element)))
    conditions.front().where.fail("ports need a scalar u, with Lagrange elements. Remove them.");
  auto &ports = contents.template piece<Ports<dim>>();
  ports.requests = read_ports(section, conditions, a, c, formulas());
  ports.incident_modes =
      read_incident_modes(section, ports.requests, contents.space.boundaries(), formulas());
  contents.count_sources(ports.incident_modes.size(), section["Incident modes"]);
}

template <int dim>
std::array<Formula, dim> WeakForm<dim>::add_layers(const Parameters &section)
{
  std::vector<Layer> &layers = contents.template piece<WaveChecks<dim>>().layers;
  layers = read_layers(section, contents.space.boundaries(), contents.space.mesh().outline(),
                       formulas());
  std::array<Formula, dim> stretch;
  stretch.fill(1);
  for (const Layer &layer : layers)
    stretch[layer.side / 2] = stretch[layer.side / 2] + layer.stretch();
  return stretch;
}

template <int dim>
void WeakForm<dim>::expect_waves(const Coefficient &wave_number_squared)
{
  contents.template piece<WaveChecks<dim>>().squared_wave_numbers.push_back(wave_number_squared);
}

#define INSTANTIATE(dim)                                                                           \
  template void WeakForm<dim>::add_ports(const Parameters &, const BoundaryConditions &,           \
                                         const Coefficient &, const Coefficient &);                \
  template std::array<Formula, dim> WeakForm<dim>::add_layers(const Parameters &);                 \
  template void WeakForm<dim>::expect_waves(const Coefficient &);

INSTANTIATE(1)
INSTANTIATE(2)
INSTANTIATE(3)
#undef INSTANTIATE
} // namespace infgmres
