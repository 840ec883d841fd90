// From the weak form of a PDE to its problem.

#include "fem/assembly/assembly.h"
#include "fem/discretization/fem_parameters.h"
#include "fem/output/sampling.h"
#include "models/model.h"

#include <infgmres/models/pde.h>

namespace infgmres
{
namespace
{
template <int dim>
class PdeModel : public MeshModel
{
public:
  PdeModel(const Parameters &parameters, const Context &context)
      : context(context), pde(Registry<Pde<dim>>::create(parameters.section("Model")["Model name"],
                                                         parameters.section("Model"))),
        space(parameters, context, *pde->element(polynomial_degree(parameters, context, dim)),
              pde->field_names()),
        mesh_seconds(clock.seconds())
  {
  }

  Problem build(const Demand &demand) override
  {
    FormContents<dim> contents(space, context.formulas);
    WeakForm<dim> form(contents);
    pde->define(form);
    Functionals<dim> functionals(contents);
    for (const FunctionalSource *observer : demand.observers)
      observer->add_functionals(functionals);

    Separator separator(demand, context);
    Problem problem(assemble(contents, demand, separator, context.log));
    problem.mesh = field_mesh_of(space, problem.form.rows());
    problem.mesh_seconds = mesh_seconds;
    for (const auto &piece : contents.pieces)
    {
      piece->add_outputs(problem.readout);
      for (const Limit &limit : piece->limits(*problem.mesh, demand))
        problem.limits.push_back(limit);
      for (const std::string &line :
           is_first_mesh ? piece->description() : std::vector<std::string>())
        context.log.print(line);
    }
    assemble_functionals(contents, *problem.mesh, problem.form.rows(), separator, problem.readout,
                         context.log);
    problem.interpolants = separator.interpolants();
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
    return neighborhood_of(space, rows);
  }

  void adapt(const std::vector<Mark> &marks) override
  {
    space.adapt(marks);
    is_first_mesh = false;
  }

private:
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
