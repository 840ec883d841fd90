// From the weak form of a PDE to its problem.

#include "algebra/vectors/maps.h"
#include "fem/assembly.h"
#include "models/model.h"
#include "models/wave_limits.h"

#include <infgmres/models/pde.h>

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
std::vector<Port> make_ports(const Statement<dim> &form, const Demand &demand)
{
  std::vector<Port> ports;
  if (form.ports.empty())
    return ports;
  const Vector is_fixed = fixed_unknowns(form, form.space.rows());
  for (const PortRequest &request : form.ports)
    ports.emplace_back(request, CrossSection(form.space, request.ids, request.where), is_fixed,
                       demand.values);
  return ports;
}

template <int dim>
SplitForm make_split_form(const Statement<dim> &form, const std::vector<Port> &ports,
                          Separator &separator, Log &log)
{
  int n_extra = 0;
  for (const Port &port : ports)
    n_extra += port.n_extra_unknowns();
  Draft draft(form.space.rows(n_extra), form.n_sources);
  for (std::size_t s = 0; s < form.incident_modes.size(); ++s)
    ports[form.incident_modes[s].port].drive(form.incident_modes[s], draft.sources[s], draft.rows);

  assemble(form, separator, draft, log);
  impose_boundary_values(form, separator, draft);

  auto first_extra = static_cast<int>(form.space.dofs().n_dofs());
  for (const Port &port : ports)
    port.add_terms(draft, std::exchange(first_extra, first_extra + port.n_extra_unknowns()));

  SplitForm result = draft.finish();
  result.set_elimination_order(elimination_order_of(form.space, draft.rows));
  return result;
}

/// Probes, fields and error estimates know only continuous Lagrange elements.
template <int dim>
std::unique_ptr<dealii::FiniteElement<dim>>
checked(std::unique_ptr<dealii::FiniteElement<dim>> element, const Setting &model)
{
  for (unsigned int c = 0; c < element->n_components(); ++c)
    if (!element->is_primitive() ||
        dynamic_cast<const dealii::FE_Q<dim> *>(&element->get_sub_fe(c, 1)) == nullptr)
      model.fail("the model has the element " + element->get_name() +
                 ". Give it an FE_Q, or an FESystem of them.");
  return element;
}

template <int dim>
class PdeModel : public MeshModel
{
public:
  PdeModel(const Parameters &parameters, const Context &context)
      : context(context), pde(Registry<Pde<dim>>::create(parameters.section("Model")["Model name"],
                                                         parameters.section("Model"))),
        space(parameters, context,
              *checked(pde->element(polynomial_degree(parameters, context, dim)),
                       parameters.section("Model")["Model name"])),
        mesh_seconds(clock.seconds())
  {
  }

  Problem build(const Demand &demand) override
  {
    Statement<dim> statement(space, context.formulas);
    WeakForm<dim> form(statement);
    pde->define(form);
    if (statement.incident_modes.size() == 1)
      statement.incident_modes.resize(statement.n_sources,
                                      IncidentMode(statement.incident_modes.front()));

    const std::vector<Port> ports = make_ports(statement, demand);
    Separator separator(demand, context);
    Problem problem(make_split_form(statement, ports, separator, context.log));
    problem.readout = read_waves(ports, statement.incident_modes, problem.form.rows());
    problem.interpolants = separator.interpolants();
    problem.mesh = cell_mesh_of(space, problem.form.rows());
    problem.mesh_seconds = mesh_seconds;

    describe(ports, problem.limits);
    for (const Coefficient &square : statement.squared_wave_numbers)
      for (const Limit &limit : wave_limits(square, *problem.mesh, statement.layers, demand.values,
                                            context.communicator))
        problem.limits.push_back(limit);
    return problem;
  }

  Neighborhood neighborhood(const Epetra_Map &rows) const override
  {
    return neighborhood_of(space, rows);
  }

  void adapt(const std::vector<Mark> &marks) override
  {
    space.adapt(marks);
    is_first_mesh = false;
  }

private:
  void describe(const std::vector<Port> &ports, std::vector<Limit> &limits) const
  {
    for (std::size_t p = 0; p < ports.size(); ++p)
    {
      const Port &port = ports[p];
      if (is_first_mesh)
        context.log.print("Port " + std::to_string(p + 1) + ": " + port.name() + ", with " +
                          count_of(port.n_modes(), "mode"));
      if (port.next_cut_off())
        limits.push_back({port.medium(), *port.next_cut_off(),
                          "more modes travel through the port " + port.name() + " than its " +
                              std::to_string(port.n_modes()) +
                              ", and the others are reflected. Raise 'Port modes'."});
    }
  }

  Stopwatch clock;
  const Context &context;
  std::unique_ptr<Pde<dim>> pde;
  Space<dim> space;
  double mesh_seconds;
  bool is_first_mesh = true;
};
} // namespace

std::vector<std::string> pde_names()
{
  return Registry<Pde<2>>::names();
}

void declare_pde_parameters(Parameters &parameters)
{
  Registry<Pde<2>>::declare_parameters(parameters.declare_section("Model"));
}

std::unique_ptr<Model> make_pde_model(const Parameters &parameters, const Context &context)
{
  switch (context.formulas.integer(parameters["Dimension"], 1, 3))
  {
    case 1:
      return std::make_unique<PdeModel<1>>(parameters, context);
    case 2:
      return std::make_unique<PdeModel<2>>(parameters, context);
    default:
      return std::make_unique<PdeModel<3>>(parameters, context);
  }
}
} // namespace infgmres
