// From the weak form of a PDE to its problem.

#include "fem/assembly/assembly.h"
#include "fem/discretization/fem_parameters.h"
#include "fem/output/sampling.h"
#include "fem/radiation/radiation.h"
#include "models/model.h"

#include <infgmres/models/pde.h>

namespace infgmres
{
namespace
{
/// The names in the lists "WHERE: value; ...".
std::vector<Setting> names_in(const std::vector<Setting> &lists)
{
  std::vector<Setting> names;
  for (const Setting &list : lists)
    for (const Setting &item : list.items())
      for (const Setting &name : item.piece(0, item.text().find(':')).split(','))
        names.push_back(name);
  return names;
}

template <int dim>
class PdeModel : public MeshModel
{
public:
  PdeModel(const Parameters &parameters, const Context &context)
      : context(context), pde(Registry<Pde<dim>>::create(parameters.section("Model")["Model name"],
                                                         parameters.section("Model"))),
        space(parameters, context, *pde->element(polynomial_degree(parameters, context, dim)),
              pde->field_names(), names_in(pde->jump_faces())),
        mesh_seconds(clock.seconds())
  {
    if (space.is_axisymmetric() && !pde->supports_axisymmetry())
      parameters.section("Geometry model")["Axisymmetric"].fail(
          "the model " + quote(parameters.section("Model")["Model name"].text()) +
          " does not say that it holds for a body of revolution. If it does, give it a "
          "supports_axisymmetry() that returns true.");
  }

  Problem build(const Demand &demand) override
  {
    FormContents<dim> contents(space, context, demand);
    WeakForm<dim> form(contents);
    pde->define(form);
    Functionals<dim> functionals(contents);
    for (const FunctionalSource *observer : demand.observers)
      observer->add_functionals(functionals);

    space.set_units(contents.units);
    face_pairs = contents.face_pairs();
    for (const Scope &field : contents.fields)
      for (unsigned int c = field.first; field.has(c); ++c)
        homes[c] = field.regions.value_or(Ids());
    if (space.mesh().is_meant_to_be_periodic() && contents.periods.empty())
      contents.warnings.insert(
          "the mesh file has a $Periodic section, but the model has no 'Periodic boundaries', so "
          "those are walls. Name them there if they are meant to be periodic.");

    const Epetra_Map rows = prepare(contents);
    FieldMesh mesh = field_mesh_of(space, rows);
    mesh.homes = homes;
    Problem problem(assemble(contents, mesh, rows));
    problem.mesh = std::move(mesh);
    problem.limits = contents.limits;
    problem.mesh_seconds = mesh_seconds;
    for (const auto &piece : contents.pieces)
    {
      piece->add_outputs(problem.readout);
      for (const Limit &limit : piece->limits(*problem.mesh))
        problem.limits.push_back(limit);
      for (const std::string &line :
           is_first_mesh ? piece->description() : std::vector<std::string>())
        context.log.print(line);
    }
    assemble_functionals(contents, *problem.mesh, rows, problem.readout);
    add_wave_outputs(contents, *problem.mesh, rows, problem.readout);
    problem.interpolants = contents.separator.interpolants();
    for (const std::string &warning : is_first_mesh ? contents.warnings : std::set<std::string>())
      context.log.warn(warning);
    return problem;
  }

  AnyDiscretization discretization() const override
  {
    AnyDiscretization any;
    std::get<dim - 1>(any) = &space;
    return any;
  }

  Neighborhood neighborhood(const Epetra_Map &rows) const override
  {
    Neighborhood cells = neighborhood_of(space, rows);
    cells.mesh.homes = homes;
    return cells;
  }

  void adapt(const std::vector<Mark> &marks) override
  {
    space.adapt(marks);
    refine_to_match(space, face_pairs);
    is_first_mesh = false;
    context.foresee(space.mesh().forecast(space.mesh().triangulation().n_global_active_cells(),
                                          space.element()));
  }

private:
  Stopwatch clock;
  const Context &context;
  std::unique_ptr<Pde<dim>> pde;
  Space<dim> space;
  double mesh_seconds;
  bool is_first_mesh = true;

  // Of the latest form.
  std::vector<FacePair> face_pairs;
  std::map<std::size_t, Ids> homes;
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
