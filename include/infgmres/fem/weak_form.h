#pragma once

#include <infgmres/base/parameters.h>
#include <infgmres/fem/functionals.h>

#include <array>

namespace infgmres
{
/**
 * A PDE as a model states it: find u with the prescribed values such that
 *
 *     Σ ∫ c(x, mu) a(u, v) = Σ ∫ c(x, mu) l(v)   for all v.
 *
 * A bilinear integrand is a function (fe, i, j, q) that gives the real number a(φ_j, φ_i) at the
 * quadrature point q, where `fe` is a dealii::FEValuesBase: i is the test function. A linear one is
 * a function (fe, i, q). They are copied and called later, so they must capture by value. On a
 * boundary, only the shape functions that do not vanish there take part.
 *
 * `fe` has values, gradients and quadrature points, and on faces normals. It has no second
 * derivatives. For an element that is not primitive, such as an edge element, use extractors or
 * shape_value_component(). Only a debug build checks these things.
 *
 * Whatever reads a Setting throws an InputError that names its file, line and key.
 */
template <int dim>
class WeakForm
{
public:
  explicit WeakForm(internal::FormContents<dim> &contents) : contents(contents) {}

  /// Declared in fem/discretization.h.
  const Discretization<dim> &discretization() const;

  /// For adding columns to sweep.csv.
  Functionals<dim> functionals() const { return Functionals<dim>(contents); }

  /// For reading numbers.
  const FormulaReader &formulas() const;

  /// Read a formula, or one for each region: "steel: 7.8; all: 1".
  Coefficient coefficient(const Setting &setting) const;

  /// The same with @p dim formulas, separated by commas.
  std::vector<Coefficient> vector(const Setting &setting) const;

  /// The same with one formula, a diagonal, or all rows. Returns one entry if it is isotropic, and
  /// else all dim², by rows.
  std::vector<Coefficient> tensor(const Setting &setting) const;

  /// Read a list of "WHERE: value". If there is a @p usual value, "WHERE" alone has that one.
  BoundaryConditions boundaries(const Setting &list, const std::string &usual = "") const;

  /// Add ∫ c a(u, v) over the domain, or over a part of its @p boundary.
  template <typename Integrand>
  void add_term(const Coefficient &c, const Integrand &a, const std::optional<Ids> &boundary = {})
  {
    add(c, true, boundary, internal::bilinear_kernel<dim>(a));
  }

  /// Add ∫ c l(v) to every right-hand side.
  template <typename Integrand>
  void add_load(const Coefficient &c, const Integrand &l, const std::optional<Ids> &boundary = {})
  {
    add(c, false, boundary, internal::linear_kernel<dim>(l));
  }

  /// One right-hand side @p factor ∫ f·v for each f in @p list, which semicolons separate. An f has
  /// a formula for each component of u, and "REGION: f" is zero elsewhere.
  void add_sources(const Setting &list, const Coefficient &factor = 1);

  /// Add @p factor ∫ g·v over each boundary to every right-hand side.
  void add_boundary_loads(const BoundaryConditions &conditions, const Coefficient &factor = 1);

  /// Dirichlet conditions, in which a component may be `free`. Where two meet, the later one holds.
  /// With elements other than Lagrange's, the value must be 0. For edge elements that is n × u = 0.
  void prescribe(const BoundaryConditions &conditions);

  // Pieces for models of waves.

  /// Make ports of the @p conditions, for a scalar u with div(a grad u) + c u = 0 beyond them.
  /// @p section has been through declare_port_parameters().
  void add_ports(const Parameters &section, const BoundaryConditions &conditions,
                 const Coefficient &a, const Coefficient &c);

  /// The s_d of the perfectly matched layers, in which ∂/∂x_d becomes 1/s_d ∂/∂x_d.
  /// @p section has been through declare_layer_parameters().
  std::array<Formula, dim> add_layers(const Parameters &section);

  /// Have the user warned if the mesh is too coarse for such waves, or a layer too thin.
  void expect_waves(const Coefficient &wave_number_squared);

private:
  void add(const Coefficient &c, bool is_bilinear, const std::optional<Ids> &boundary,
           const internal::Kernel<dim> &kernel, std::optional<std::size_t> source = {});
  void add_components(const std::vector<Coefficient> &f, const Coefficient &factor,
                      const std::optional<Ids> &boundary, std::optional<std::size_t> source);

  internal::FormContents<dim> &contents;
};

/// Declare "Port boundaries", "Port modes" and "Incident modes".
void declare_port_parameters(Parameters &section);

/// Declare "PML boundaries" and "PML strength".
void declare_layer_parameters(Parameters &section);
} // namespace infgmres
