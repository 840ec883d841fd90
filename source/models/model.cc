#include "models/model.h"

#include "fem/fem_parameters.h"

namespace infgmres
{
void declare_model_parameters(Parameters &parameters)
{
  parameters.declare_section("Model").declare("Model name", "helmholtz",
                                              "One of: " + join(ModelRegistry::names()) + ".");
  ModelRegistry::declare_parameters(parameters);
  declare_fem_parameters(parameters);
}

Problem build_problem(const Parameters &parameters, const Context &context)
{
  const Setting &name = parameters.section("Model")["Model name"];
  Problem problem = ModelRegistry::create(name, parameters, context)->build();
  const SplitForm &form = problem.form;
  if (form.terms().empty())
    name.fail("A(mu) is zero. Give it a coefficient that is not.");

  context.log.print("System: " + count_of(form.rows().NumGlobalElements(), "unknown") + ", " +
                    count_of(form.terms().size(), "term") + ", " +
                    count_of(form.sources().size(), "source"));
  for (std::size_t s = 0; s < form.sources().size(); ++s)
    if (form.sources()[s].empty())
      context.log.warn("the right-hand side of source " + std::to_string(s + 1) +
                       " is zero, and so is its solution.");
  return problem;
}

} // namespace infgmres
