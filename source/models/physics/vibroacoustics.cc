#include "fluid.h"
#include "solid.h"

#include <infgmres/models/pde.h>

#include <deal.II/fe/fe_system.h>

namespace infgmres
{
namespace
{
/**
 * Sound in the fluid regions and elasticity in the solid ones, with mu in hertz. Where they meet,
 * with n out of the fluid, the solid has the traction p n and the fluid has ∂p/∂n = ρ ω² u·n.
 */
template <int dim>
class Vibroacoustics : public Pde<dim>
{
public:
  static void declare_parameters(Parameters &model)
  {
    model.declare_section("Vibroacoustics")
        .declare("Solid regions", "",
                 "The regions that the section Elasticity is about, with commas between them. The "
                 "section Acoustics is about the rest. mu is in hertz in both.");
  }

  explicit Vibroacoustics(const Parameters &model)
      : acoustics(model.section("Acoustics")), elasticity(model.section("Elasticity")),
        solid_names(model.section("Vibroacoustics")["Solid regions"])
  {
  }

  std::unique_ptr<dealii::FiniteElement<dim>> element(unsigned int degree) const override
  {
    return std::make_unique<dealii::FESystem<dim>>(dealii::FE_Q<dim>(degree), 1 + dim);
  }

  std::vector<std::string> field_names() const override
  {
    std::vector<std::string> names(1 + dim, "u");
    names[0] = "p";
    return names;
  }

  bool supports_axisymmetry() const override { return true; }

  std::vector<Setting> jump_faces() const override
  {
    return {acoustics["Transfer impedances"], acoustics["Thin walls"], elasticity["Spring faces"]};
  }

  void define(WeakForm<dim> &form) const override
  {
    const BetweenRegions interface = split_regions(form);
    form.set_time_convention(time_convention(acoustics));
    form.add_periodic_boundaries(acoustics);
    form.add_periodic_boundaries(elasticity);

    const Formula omega_squared("(2*pi*mu)^2");
    WeakForm<dim> fluid = form.field("p", interface.inside);
    WeakForm<dim> solid = form.field("u", interface.outside);
    define_fluid(fluid, acoustics);
    define_solid(solid, elasticity, omega_squared, 1);
    balance(fluid, solid);

    const auto push = [](const auto &fe, auto of_p, auto of_u, auto q)
    {
      return fe.shape_value_component(of_p, q, 0) *
             (fe[dealii::FEValuesExtractors::Vector(1)].value(of_u, q) * fe.normal_vector(q));
    };
    form.add_coupling(-omega_squared, push, interface);
    form.add_coupling(
        -1, [push](const auto &fe, auto i, auto j, auto q) { return push(fe, j, i, q); },
        interface);
  }

private:
  /// Make the stiffnesses of both fields alike, and the system symmetric in the middle of the band.
  void balance(const WeakForm<dim> &fluid, WeakForm<dim> &solid) const
  {
    const SweepPoint typical = solid.typical_value();
    const auto largest = [&](const Coefficient &coefficient)
    {
      double size = 0;
      for (const auto &[formula, regions] : coefficient.pieces())
        size = std::max(size, std::abs(formula.at(typical)));
      return size;
    };
    const double omega = 2 * M_PI * std::abs(typical.mu);
    const double unit =
        1 / (omega * std::sqrt(largest(fluid.coefficient(acoustics["Density"])) *
                               largest(solid.coefficient(elasticity["Young modulus"]))));
    if (std::isnormal(unit) && std::isnormal(omega * omega))
      solid.set_scales(unit, omega * omega);
  }

  /// The fluid is inside.
  BetweenRegions split_regions(const WeakForm<dim> &form) const
  {
    if (solid_names.empty())
      solid_names.fail("none is named. Name them, or use the model 'acoustics'.");
    BetweenRegions regions{all_ids(form.discretization().regions()),
                           form.functionals().regions(solid_names)};
    for (const unsigned int id : regions.outside)
      regions.inside.erase(id);
    if (regions.inside.empty())
      solid_names.fail(
          "no region is left for the fluid. Name fewer, or use the model 'elasticity'.");
    for (const char *key : {"Young modulus", "Density"})
      if (elasticity[key].origin().empty())
        elasticity[key].fail("the solids have no material. Set this key, in SI units.");
    return regions;
  }

  const Parameters &acoustics;
  const Parameters &elasticity;
  const Setting &solid_names;
};

const AddPde<Vibroacoustics> registration("vibroacoustics", NameClaim::gives_way);
} // namespace
} // namespace infgmres
