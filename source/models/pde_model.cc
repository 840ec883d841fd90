#include "models/pde_model.h"

#include "algebra/maps.h"
#include "fem/assembly.h"
#include "fem/probes.h"
#include "models/scattering.h"

namespace infgmres
{
namespace
{
template <int dim>
Outputs probe_outputs(const Space<dim> &space, const Setting &list, const FormulaReader &formulas)
{
  const std::vector<Setting> points = list.items();
  Outputs outputs{probe_entries(space, points, formulas), static_cast<int>(points.size()), {}};
  for (std::size_t p = 0; p < points.size(); ++p)
    outputs.quantities.push_back(Quantity::output("probe" + std::to_string(p + 1), p));
  return outputs;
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
  Outputs outputs =
      probe_outputs(*space, parameters.section("Output")["Probe points"], context.formulas);
  const std::vector<Port> ports = make_ports(*space, form, context.log);

  Problem problem(make_split_form(*space, form, ports, context.log));
  add_scattering_outputs(ports, form.incident_modes, outputs);
  if (outputs.n_columns > 0)
    problem.output_matrix = make_matrix(
        problem.form.rows(), root_map(outputs.n_columns, context.communicator), outputs.entries);
  problem.quantities = outputs.quantities;
  for (const Port &port : ports)
    problem.checks.emplace_back([port](Complex mu) { return port.check(mu); });
  problem.field_writer = make_field_writer(space);
  problem.mesh_seconds = mesh_seconds;
  return problem;
}

template Problem discretize(const Pde<1> &, const Parameters &, const Context &);
template Problem discretize(const Pde<2> &, const Parameters &, const Context &);
template Problem discretize(const Pde<3> &, const Parameters &, const Context &);
} // namespace infgmres
