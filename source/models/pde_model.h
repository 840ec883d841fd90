#pragma once

#include "fem/weak_form.h"
#include "models/model.h"

namespace infgmres
{
/**
 * A PDE in @p dim dimensions. It states its weak form; the mesh, the assembly and the output are
 * not its concern. It is given the section "Model".
 */
template <int dim>
class Pde
{
public:
  virtual ~Pde() = default;
  virtual std::unique_ptr<dealii::FiniteElement<dim>> element(unsigned int degree) const = 0;
  virtual void define(WeakForm<dim> &form) const = 0;
};

/// Make the mesh, and assemble @p pde on it.
template <int dim>
Problem discretize(const Pde<dim> &pde, const Parameters &parameters, const Context &context);

/// The model that is the PDE @p Plugin in the dimension that the user asks for.
template <template <int> class Plugin>
class PdeModel : public Model
{
public:
  static void declare_parameters(Parameters &parameters)
  {
    Plugin<2>::declare_parameters(parameters.declare_section("Model"));
  }

  PdeModel(const Parameters &parameters, const Context &context)
      : parameters(parameters), context(context)
  {
  }

  Problem build() override
  {
    const Parameters &section = parameters.section("Model");
    switch (context.formulas.integer(parameters["Dimension"], 1, 3))
    {
      case 1:
        return discretize(Plugin<1>(section), parameters, context);
      case 2:
        return discretize(Plugin<2>(section), parameters, context);
      default:
        return discretize(Plugin<3>(section), parameters, context);
    }
  }

private:
  const Parameters &parameters;
  const Context &context;
};

template <template <int> class Plugin>
using AddPde = ModelRegistry::Add<PdeModel<Plugin>>;
} // namespace infgmres
