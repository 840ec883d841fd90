#include <infgmres/models/pde.h>

#include <deal.II/fe/fe_system.h>

namespace infgmres
{
namespace
{
/**
 * Time-harmonic linear elasticity at the angular frequency mu, -div σ(u) - ρ mu² u = f, with
 * σ = λ div(u) I + 2 G ε(u) and the traction σ n = t. In weak form,
 *
 *     (λ div u, div v) + (2 G ε(u), ε(v)) - mu² (ρ u, v) = (f, v) + <t, v>.
 */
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
  }

  explicit Elasticity(const Parameters &model) : parameters(model.section("Elasticity")) {}

  std::unique_ptr<dealii::FiniteElement<dim>> element(unsigned int degree) const override
  {
    return std::make_unique<dealii::FESystem<dim>>(dealii::FE_Q<dim>(degree), dim);
  }

  void define(WeakForm<dim> &form) const override
  {
    const Coefficient E = form.coefficient(parameters["Young modulus"]);
    const Coefficient nu = poisson_ratio(form);
    const Coefficient inertia = form.coefficient(parameters["Density"]) * Formula("mu^2");
    const bool is_plane_stress =
        parameters["Plane model"].choice({"plane strain", "plane stress"}) == 1 && dim == 2;
    const Coefficient G = E / (2 * (1 + nu));
    const Coefficient lambda = 2 * G * nu / (is_plane_stress ? 1 - nu : 1 - 2 * nu);

    const dealii::FEValuesExtractors::Vector u(0);
    form.add_term(lambda, [u](const auto &fe, auto i, auto j, auto q)
                  { return fe[u].divergence(i, q) * fe[u].divergence(j, q); });
    form.add_term(2 * G, [u](const auto &fe, auto i, auto j, auto q)
                  { return fe[u].symmetric_gradient(i, q) * fe[u].symmetric_gradient(j, q); });
    form.add_term(-inertia, [u](const auto &fe, auto i, auto j, auto q)
                  { return fe[u].value(i, q) * fe[u].value(j, q); });

    BoundaryConditions clamped = form.boundaries(parameters["Clamped boundaries"], "0");
    BoundaryConditions loaded = form.boundaries(parameters["Traction boundaries"]);
    make_exclusive(clamped, loaded);
    form.prescribe(clamped);
    form.add_boundary_loads(loaded);
    form.add_sources(parameters["Body force"]);
    form.expect_waves(inertia / G);
  }

private:
  Coefficient poisson_ratio(const WeakForm<dim> &form) const
  {
    Coefficient nu = form.coefficient(parameters["Poisson ratio"]);
    for (const auto &[formula, regions] : nu.pieces())
      if (!formula.depends_on_mu() && formula.space_dimension() == 0 &&
          !(formula(0.0).real() > -1 && formula(0.0).real() < 0.5))
        parameters["Poisson ratio"].fail(formula.to_string() +
                                         " is not allowed. Give a number above -1 and below 0.5.");
    return nu;
  }

  const Parameters &parameters;
};

const AddPde<Elasticity> registration("elasticity");
} // namespace
} // namespace infgmres
