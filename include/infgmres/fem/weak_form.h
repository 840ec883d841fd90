#pragma once

#include <infgmres/base/parameters.h>
#include <infgmres/fem/functionals.h>

#include <array>

namespace infgmres
{
/// How time enters. It decides which waves leave, and which materials lose energy.
enum class TimeConvention
{
  /// exp(-iωt)
  minus,
  /// exp(+iωt)
  plus
};

/// What carries a scalar wave: div(a grad u) + a k² u = 0.
struct ScalarWaveMedium
{
  Coefficient a;
  Coefficient wave_number;
  /// Whether u is a pressure in Pa, a is one over the density, and mu is in hertz.
  bool is_sound = false;
};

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

  /**
   * Let the field @p name of Pde::field_names() live in some @p regions alone. In the form that is
   * returned, u is that field: only its shape functions take part, only in those regions, and the
   * user's lists need to cover only those.
   */
  WeakForm field(const std::string &name, const Ids &regions);

  /// Let the unknowns of u count in this @p unit, and multiply its equations by @p weight. No
  /// result changes, but the solver is fastest if all fields and equations are of one size.
  void set_scales(double unit, double weight);

  /// A value of mu from the middle of the sweep, with values for its other parameters.
  SweepPoint typical_value() const;

  /// All values that those pieces of @p c take in the sweep which have neither mu nor the position
  /// in them. It serves to refuse impossible data.
  std::vector<Complex> constants_in(const Coefficient &c) const;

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

  /// Read a list of "WHERE: value". If there is a @p usual value, "WHERE" alone has that one. Inner
  /// faces at which u ends count too.
  BoundaryConditions boundaries(const Setting &list, const std::string &usual = "") const;

  /// The same for sheets of inner faces, and for regions.
  BoundaryConditions inner_faces(const Setting &list, const std::string &usual = "") const;
  BoundaryConditions by_region(const Setting &list) const;

  /// Add ∫ c a(u, v) over the domain, or over a part of its @p boundary, or over inner faces.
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

  /// Add ∫ c a([u], [v]) over inner @p faces that Pde::jump_faces() names, where [u] is the jump.
  /// The integrand may use values alone.
  template <typename Integrand>
  void add_jump_term(const Coefficient &c, const Integrand &a, const Ids &faces)
  {
    add_jump(c, faces, internal::bilinear_kernel<dim>(a));
  }

  /// Add ∫ c a(u, v) over the faces where two sets of regions meet. The values of the fields of
  /// both sides take part.
  template <typename Integrand>
  void add_coupling(const Coefficient &c, const Integrand &a, const BetweenRegions &where)
  {
    add_between(c, where, internal::bilinear_kernel<dim>(a));
  }

  /// One right-hand side @p factor ∫ f·v for each f in @p list, which semicolons separate. An f has
  /// a formula for each component of u, and "REGION: f" is zero elsewhere.
  void add_sources(const Setting &list, const Coefficient &factor = 1);

  /// One right-hand side @p factor f·v(x) for each "x: f" in @p list. About an axis, f is that of
  /// the whole ring.
  void add_point_sources(const Setting &list, const Coefficient &factor = 1);

  /// Add @p factor ∫ g·v over each boundary to every right-hand side.
  void add_boundary_loads(const BoundaryConditions &conditions, const Coefficient &factor = 1);

  /// Dirichlet conditions, in which a component may be `free`. Where two meet, the later one holds.
  /// With elements other than Lagrange's, the value must be 0. For edge elements that is n × u = 0.
  void prescribe(const BoundaryConditions &conditions);

  /// Set a @p component of u to 0 on the axis, if there is one.
  void fix_on_axis(unsigned int component);

  /// Call this before any list of boundaries is read. It holds for all fields. @p section has been
  /// through declare_periodic_parameters().
  void add_periodic_boundaries(const Parameters &section);

  /// Have the user warned "at mu = 1, ..." if the real part of @p function is above @p bound.
  void add_limit(const Formula &function, double bound, const std::string &warning);

  // Pieces for models of waves.

  /// Call this before all other functions. The default is exp(-iωt).
  void set_time_convention(TimeConvention convention);

  /// What stands for i in formulas that are written for exp(-iωt): i or -i.
  Formula imaginary_unit() const;

  /// Make ports of the @p conditions, for a scalar u with div(a grad u) + c u = 0 beyond them.
  /// @p section has been through declare_port_parameters().
  void add_ports(const Parameters &section, const BoundaryConditions &conditions,
                 const Coefficient &a, const Coefficient &c);

  /// The s_d of the perfectly matched layers, in which ∂/∂x_d becomes 1/s_d ∂/∂x_d.
  /// @p section has been through declare_layer_parameters().
  std::array<Formula, dim> add_layers(const Parameters &section);

  /// By how much those layers stretch a volume: the product of the s_d, and the stretch of the
  /// radius.
  Formula layer_volume() const;

  /// Say that u is a scalar wave, which gives the user far fields, and for sound levels and powers.
  /// Waves leave through the layers and the @p absorbing boundaries.
  void set_medium(const ScalarWaveMedium &medium, const Ids &absorbing);

  /// One source for each "direction: amplitude" in @p list. A plane wave in that medium comes in
  /// through the layers, and through the absorbing boundaries, which must have du/dn = i k u. u is
  /// the total field. Call this after all other conditions.
  void add_incident_waves(const Setting &list);

  /// Have the user warned if -div(a grad u) - c u gains energy. On a @p boundary, c is as in a
  /// du/dn = c u.
  void expect_losses(const Coefficient &a, const Coefficient &c,
                     const std::optional<Ids> &boundary = {});

  /// Have the user warned if the mesh is too coarse for such waves, or a layer too thin. A mesh
  /// tolerance and a CAD file take their first cells from it.
  void expect_waves(const Coefficient &wave_number_squared);

  /// Have the user warned if u is the displacement of a solid that the elements make too stiff.
  void expect_solid(const Coefficient &bulk_over_shear_modulus);

private:
  void add(const Coefficient &c, bool is_bilinear, const std::optional<Ids> &boundary,
           const internal::Kernel<dim> &kernel, std::optional<std::size_t> source = {});
  void add_components(const std::vector<Coefficient> &f, const Coefficient &factor,
                      const std::optional<Ids> &boundary, std::optional<std::size_t> source);
  void add_jump(const Coefficient &c, const Ids &faces, const internal::Kernel<dim> &kernel);
  void add_between(const Coefficient &c, const BetweenRegions &where,
                   const internal::Kernel<dim> &kernel);
  unsigned int n_components() const;

  internal::FormContents<dim> &contents;
  internal::Scope scope;
};

/// Declare "Port boundaries", "Port modes" and "Incident modes".
void declare_port_parameters(Parameters &section);

/// Declare "PML boundaries" and "PML strength".
void declare_layer_parameters(Parameters &section);

/// Declare "Periodic boundaries" and "Bloch vector".
void declare_periodic_parameters(Parameters &section);
} // namespace infgmres
