#pragma once

#include "fem/discretization/cell_element.h"

#include <deal.II/base/polynomial.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/hp/q_collection.h>

namespace infgmres
{
/// Gauss's points and weights on [0, 1], for integrals with the factor (1 - x)^power.
inline std::vector<std::pair<double, double>> jacobi_rule(unsigned int n, int power)
{
  using namespace dealii::Polynomials;
  std::vector<std::pair<double, double>> rule;
  for (const double x : jacobi_polynomial_roots<double>(n, power, 0))
  {
    const double slope = (n + power + 1) * jacobi_polynomial_value(n - 1, power + 1, 1, x);
    rule.emplace_back(x, 1 / (x * (1 - x) * slope * slope));
  }
  return rule;
}

/// It is exact for polynomials of the degree 2 n - 1.
template <int dim>
dealii::Quadrature<dim> gauss_rule(Shape shape, unsigned int n)
{
  const UnitCell &cell = UnitCell::of(shape);
  if constexpr (dim > 1)
    if (!cell.is_cube())
    {
      if (constexpr unsigned int most_tabulated = dim == 2 ? 7 : 5;
          cell.is_simplex() && n <= most_tabulated)
        return dealii::QWitherdenVincentSimplex<dim>(n);

      // The cell is a cube with some corners merged.
      const bool is_pyramid = shape == Shape::pyramid;
      const bool has_apex = is_pyramid || shape == Shape::tetrahedron;
      std::vector<dealii::Point<dim>> points;
      std::vector<double> weights;
      for (const auto &[z, w_z] : jacobi_rule(dim == 3 ? n : 1, has_apex ? 2 : 0))
        for (const auto &[y, w_y] : jacobi_rule(n, is_pyramid ? 0 : 1))
          for (const auto &[x, w_x] : jacobi_rule(n, 0))
          {
            const double width = has_apex ? 1 - z : 1;
            points.push_back(
                to_point<dim>(is_pyramid ? Position{(2 * x - 1) * width, (2 * y - 1) * width, z}
                                         : Position{x * (1 - y) * width, y * width, z}));
            weights.push_back((is_pyramid ? 4 : 1) * w_x * w_y * w_z);
          }
      return {points, weights};
    }
  return dealii::QGauss<dim>(n);
}

/// One for all faces if they are alike, and else one for each, as FEFaceValues needs them.
template <int dim>
dealii::hp::QCollection<dim - 1> face_rules(Shape shape, unsigned int n)
{
  const UnitCell &cell = UnitCell::of(shape);
  dealii::hp::QCollection<dim - 1> rules;
  for (const UnitCell::Part &face : cell.faces)
    if (rules.size() == 0 || !(cell.is_cube() || cell.is_simplex()))
      rules.push_back(gauss_rule<dim - 1>(face.shape, n));
  return rules;
}
} // namespace infgmres
