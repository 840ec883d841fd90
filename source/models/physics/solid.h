#pragma once

#include <infgmres/fem/discretization.h>
#include <infgmres/fem/weak_form.h>

namespace infgmres
{
template <int dim>
Coefficient poisson_ratio(const WeakForm<dim> &form, const Setting &setting)
{
  Coefficient nu = form.coefficient(setting);
  for (const Complex value : form.constants_in(nu))
    if (!(value.real() > -1 && value.real() < 0.5))
      setting.fail(Formula(value).to_string() +
                   " is not allowed. Give a number above -1 and below 0.5.");
  return nu;
}

/**
 * -div σ(u) - ρ ω² u = f, with σ = λ div(u) I + 2 G ε(u) and the traction σ n = t. In weak form,
 *
 *     (λ div u, div v) + (2 G ε(u), ε(v)) - ω² (ρ u, v) = (f, v) + <t, v>.
 *
 * About an axis, ε has the hoop strain u_x/x too. The keys are those of the section Elasticity, and
 * u starts at the component @p first.
 */
template <int dim>
void define_solid(WeakForm<dim> &form, const Parameters &keys, const Formula &omega_squared,
                  unsigned int first)
{
  const bool has_axis = form.discretization().is_axisymmetric();
  const Coefficient E = form.coefficient(keys["Young modulus"]);
  const Coefficient nu = poisson_ratio(form, keys["Poisson ratio"]);
  const Coefficient inertia = form.coefficient(keys["Density"]) * omega_squared;
  const bool is_plane_stress =
      keys["Plane model"].choice({"plane strain", "plane stress"}) == 1 && dim == 2;
  if (is_plane_stress && has_axis)
    keys["Plane model"].fail("a body of revolution is not in plane stress. Remove this key.");
  const Coefficient G = E / (2 * (1 + nu));
  const Coefficient lambda = 2 * G * nu / (is_plane_stress ? 1 - nu : 1 - 2 * nu);

  const dealii::FEValuesExtractors::Vector u(first);
  const auto hoop = [u, has_axis](const auto &fe, auto i, auto q)
  { return has_axis ? fe[u].value(i, q)[0] / fe.quadrature_point(q)[0] : 0; };
  const auto mass = [u](const auto &fe, auto i, auto j, auto q)
  { return fe[u].value(i, q) * fe[u].value(j, q); };
  form.add_term(lambda,
                [u, hoop](const auto &fe, auto i, auto j, auto q) {
                  return (fe[u].divergence(i, q) + hoop(fe, i, q)) *
                         (fe[u].divergence(j, q) + hoop(fe, j, q));
                });
  form.add_term(2 * G,
                [u, hoop](const auto &fe, auto i, auto j, auto q)
                {
                  return fe[u].symmetric_gradient(i, q) * fe[u].symmetric_gradient(j, q) +
                         hoop(fe, i, q) * hoop(fe, j, q);
                });
  form.add_term(-inertia, mass);
  for (const auto &[where, ids, stiffness] : form.inner_faces(keys["Spring faces"]))
  {
    form.add_jump_term(form.coefficient(stiffness), mass, ids);
    form.expect_losses(1, -form.coefficient(stiffness), ids);
  }

  BoundaryConditions clamped = form.boundaries(keys["Clamped boundaries"], "0");
  BoundaryConditions loaded = form.boundaries(keys["Traction boundaries"]);
  make_exclusive(clamped, loaded);
  form.prescribe(clamped);
  form.fix_on_axis(0);
  form.add_boundary_loads(loaded);
  form.add_sources(keys["Body force"]);
  form.add_point_sources(keys["Point forces"]);
  form.expect_waves(inertia / G);
  form.expect_losses(G, inertia);
  form.expect_solid(lambda / G + 2.0 / 3);
}
} // namespace infgmres
