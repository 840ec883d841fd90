#include "models/pde_model.h"

#include "algebra/maps.h"
#include "fem/assembly.h"

namespace infgmres
{
namespace
{
/// The waves at the outgoing ports.
Readout read_waves(const std::vector<Port> &ports, const std::vector<IncidentMode> &incident_modes,
                   const Epetra_Map &rows)
{
  Readout readout;
  std::vector<Entry> entries;
  std::vector<std::size_t> first_wave;
  for (std::size_t p = 0; p < ports.size(); ++p)
  {
    first_wave.push_back(readout.waves.size());
    for (std::size_t m = 0; m < ports[p].n_modes() && ports[p].is_outgoing(); ++m)
    {
      for (const Entry &entry : ports[p].amplitude(m, static_cast<int>(readout.waves.size())))
        entries.push_back(entry);
      readout.waves.push_back({p, m, ports[p].admittance(m)});
    }
  }
  for (const IncidentMode &incident : incident_modes)
    readout.incident.push_back(first_wave[incident.port] + incident.mode);
  if (!readout.waves.empty())
    readout.matrix = make_matrix(
        rows, root_map(static_cast<int>(readout.waves.size()), communicator_of(rows)), entries);
  return readout;
}

template <int dim>
std::vector<Port> make_ports(const Space<dim> &space, const WeakForm<dim> &form, Log &log)
{
  std::vector<Port> ports;
  const Vector is_fixed = fixed_unknowns(space, form, space.rows());
  for (const PortRequest &request : form.ports)
  {
    const Port &port =
        ports.emplace_back(request, CrossSection(space, request.ids, request.where), is_fixed);
    log.print("Port " + std::to_string(ports.size()) + ": " + port.name() + ", with " +
              count_of(port.n_modes(), "mode"));
  }
  return ports;
}

template <int dim>
SplitForm make_split_form(const Space<dim> &space, const WeakForm<dim> &form,
                          const std::vector<Port> &ports, Log &log)
{
  int n_extra = 0;
  for (const Port &port : ports)
    n_extra += port.n_extra_unknowns();
  Draft draft(space.rows(n_extra), form.n_sources);
  for (std::size_t s = 0; s < form.incident_modes.size(); ++s)
    ports[form.incident_modes[s].port].drive(form.incident_modes[s], draft.sources[s], draft.rows);

  assemble(space, form, draft, log);
  impose_boundary_values(space, form, draft);

  auto first_extra = static_cast<int>(space.dofs().n_dofs());
  for (const Port &port : ports)
    port.add_terms(draft, std::exchange(first_extra, first_extra + port.n_extra_unknowns()));
  return draft.finish();
}
} // namespace

template <int dim>
Problem discretize(const Pde<dim> &pde, const Parameters &parameters, const Context &context)
{
  const Stopwatch stopwatch;
  const auto space = std::make_shared<const Space<dim>>(
      parameters, context, *pde.element(polynomial_degree(parameters, context, dim)));
  const double mesh_seconds = stopwatch.seconds();

  WeakForm<dim> form(context.formulas, space->boundary_names());
  pde.define(form);
  const std::vector<Port> ports = make_ports(*space, form, context.log);

  Problem problem(make_split_form(*space, form, ports, context.log));
  problem.readout = read_waves(ports, form.incident_modes, problem.form.rows());
  for (const Port &port : ports)
    if (port.next_cut_off())
      problem.limits.push_back({port.medium(), *port.next_cut_off(),
                                "more modes travel through the port " + port.name() + " than its " +
                                    std::to_string(port.n_modes()) +
                                    ", and the others are reflected. Raise 'Port modes'."});
  problem.mesh = space->cell_mesh();
  problem.mesh_seconds = mesh_seconds;
  return problem;
}

template Problem discretize(const Pde<1> &, const Parameters &, const Context &);
template Problem discretize(const Pde<2> &, const Parameters &, const Context &);
template Problem discretize(const Pde<3> &, const Parameters &, const Context &);
} // namespace infgmres
