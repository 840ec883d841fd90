#include "solid.h"

#include <infgmres/models/pde.h>

#include <deal.II/fe/fe_system.h>

namespace infgmres
{
namespace
{
/// Time-harmonic linear elasticity at the angular frequency mu.
template <int dim>
class Elasticity : public Pde<dim>
{
public:
  static void declare_parameters(Parameters &model)
  {
    Parameters &section = model.declare_section("Elasticity");
    section.declare("Young modulus", "1",
                    "E(x, mu), where mu is the angular frequency. Time goes as exp(-i mu t), so "
                    "damping makes Im E negative. This and the next two may be given by region.");
    section.declare("Poisson ratio", "0.3", "ν(x, mu).");
    section.declare("Density", "1", "ρ(x, mu).");
    section.declare("Plane model", "plane strain", "In 2D: `plane strain` or `plane stress`.");
    section.declare("Body force", "0",
                    "The components of f, with commas between. Several forces, separated by "
                    "semicolons, are solved for separately.");
    section.declare("Clamped boundaries", "",
                    "`WHERE` for u = 0, or `WHERE: components of u`, of which any may be `free`.");
    section.declare("Traction boundaries", "",
                    "`WHERE: components of t`. A boundary with no condition is free.");
    section.declare(
        "Point forces", "",
        "`coordinates: components`. Several, separated by semicolons, are separate sources.");
    section.declare("Spring faces", "",
                    "`WHERE: s` on inner faces, across which u jumps. The traction is s times the "
                    "jump. With s = 0 it is a crack.");
    declare_periodic_parameters(section);
  }

  explicit Elasticity(const Parameters &model) : parameters(model.section("Elasticity")) {}

  std::unique_ptr<dealii::FiniteElement<dim>> element(unsigned int degree) const override
  {
    return std::make_unique<dealii::FESystem<dim>>(dealii::FE_Q<dim>(degree), dim);
  }

  bool supports_axisymmetry() const override { return true; }
  std::vector<Setting> jump_faces() const override { return {parameters["Spring faces"]}; }

  void define(WeakForm<dim> &form) const override
  {
    form.add_periodic_boundaries(parameters);
    define_solid(form, parameters, Formula("mu^2"), 0);
  }

private:
  const Parameters &parameters;
};

const AddPde<Elasticity> registration("elasticity");
} // namespace
} // namespace infgmres
