#pragma once

#include <infgmres/fem/coefficient.h>
#include <infgmres/formula/formula_reader.h>

#include <deal.II/fe/fe_values.h>

#include <functional>
#include <variant>

namespace infgmres
{
template <int dim>
class Discretization;

namespace internal
{
template <int dim>
struct FormContents;

/// Some components of u, and the regions in which they live. By default all, everywhere.
struct Scope
{
  unsigned int first = 0;
  unsigned int count = ~0U;
  std::optional<Ids> regions;

  bool has(unsigned int component) const { return component >= first && component - first < count; }
  bool covers(unsigned int region) const { return !regions || regions->count(region) > 0; }
};

using Shapes = std::vector<unsigned int>;

/// Tabulates an integrand for one test function, all shapes and all quadrature points.
template <int dim>
using Kernel =
    std::function<void(const dealii::FEValuesBase<dim> &, unsigned int, const Shapes &, double *)>;

template <int dim, typename Integrand>
Kernel<dim> linear_kernel(const Integrand &l)
{
  return [l](const dealii::FEValuesBase<dim> &fe, unsigned int, const Shapes &shapes, double *table)
  {
    for (const unsigned int i : shapes)
      for (unsigned int q = 0; q < fe.n_quadrature_points; ++q)
        *table++ = l(fe, i, q);
  };
}

template <int dim, typename Integrand>
Kernel<dim> bilinear_kernel(const Integrand &a)
{
  return
      [a](const dealii::FEValuesBase<dim> &fe, unsigned int i, const Shapes &shapes, double *table)
  {
    for (const unsigned int j : shapes)
      for (unsigned int q = 0; q < fe.n_quadrature_points; ++q)
        *table++ = a(fe, i, j, q);
  };
}
} // namespace internal

struct InRegion
{
  Ids regions;
};

/// Parts of the boundary, or sheets of inner faces. On those, the mean of the two sides counts.
struct OnBoundary
{
  Ids boundaries;
};

/// The inner faces between two regions. u is taken on the side of the first, and the normal points
/// out of it.
struct BetweenRegions
{
  Ids inside;
  Ids outside;
};

/// Coordinates, with commas between. On the border of several cells, their mean counts.
struct AtPoint
{
  Setting coordinates;
};

/// Named edges, which in 2D are points, and the edges of sheets that lie in parts of the boundary.
struct OnEdges
{
  Ids edges;
};

/// Where a functional is integrated or evaluated.
using Place = std::variant<InRegion, OnBoundary, BetweenRegions, AtPoint, OnEdges>;

/**
 * Numbers that are measured of u. Each becomes a column of sweep.csv, at no cost of order n for a
 * value, and a saved basis keeps it. An `Error tolerance` holds for it too.
 *
 * Integrands are as in WeakForm, but all shape functions of a cell take part on its faces. What is
 * added under one name is summed. All ranks must make the same calls.
 */
template <int dim>
class Functionals
{
public:
  explicit Functionals(internal::FormContents<dim> &contents) : contents(contents) {}

  const Discretization<dim> &discretization() const;
  const FormulaReader &formulas() const;

  /// Read a formula, or one for each region.
  Coefficient coefficient(const Setting &setting) const;

  /// Read `all`, or names with commas between them.
  Ids regions(const Setting &names) const;
  Ids boundaries(const Setting &names) const;
  Ids inner_faces(const Setting &names) const;

  /// The volume, area or length of @p place; 1 for a point.
  double size_of(const Place &place) const;

  /// ∫ c l(u), as the columns NAME_re and NAME_im.
  template <typename Integrand>
  void add_linear(const std::string &name, const Place &place, const Coefficient &c,
                  const Integrand &l)
  {
    add(name, place, c, false, internal::linear_kernel<dim>(l));
  }

  /// The real part of ∫ c a(u, conj u), as the column NAME. The shape function i stands for conj u.
  template <typename Integrand>
  void add_quadratic(const std::string &name, const Place &place, const Coefficient &c,
                     const Integrand &a)
  {
    add(name, place, c, true, internal::bilinear_kernel<dim>(a));
  }

private:
  void add(const std::string &name, const Place &place, const Coefficient &c, bool is_quadratic,
           const internal::Kernel<dim> &kernel);

  internal::FormContents<dim> &contents;
};
} // namespace infgmres
