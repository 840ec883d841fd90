#pragma once

#include <infgmres/formula/formula.h>

#include <functional>
#include <optional>
#include <vector>

namespace infgmres
{
/**
 * deal.II's Lagrange polynomials on the unit cube or simplex, in a dimension that is known only at
 * run time. The points of a cube are listed with x varying fastest, and those of a simplex as in
 * FE_SimplexP, which is VTK's order too.
 */
class LagrangeCell
{
public:
  /// With these @p nodes in [0, 1] along each edge. On a simplex there are 2 or 3, evenly spaced.
  LagrangeCell(unsigned int dimension, bool is_simplex, const std::vector<double> &nodes);

  const std::vector<Position> &points() const { return unit_points; }

  /// The value of each polynomial at @p unit, or its derivative along an axis.
  std::vector<double> values(const Position &unit, std::optional<unsigned int> along = {}) const
  {
    return evaluate(unit, along);
  }

private:
  template <int dim>
  void set_up(bool is_simplex, const std::vector<double> &nodes);

  std::vector<Position> unit_points;
  std::function<std::vector<double>(const Position &, std::optional<unsigned int>)> evaluate;
};

/// The points of the tensor-product grid on @p nodes.
std::vector<Position> grid_points(const std::vector<double> &nodes, unsigned int dimension);
} // namespace infgmres
