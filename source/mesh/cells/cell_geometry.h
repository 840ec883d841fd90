#pragma once

#include "mesh/cells/lagrange_cell.h"
#include "mesh/position.h"

namespace infgmres
{
/// The map from the unit cell onto a cell, as the polynomial that the integrals use.
struct CellGeometry
{
  Position operator()(const Position &unit) const
  {
    return points[0] + from_corner(polynomials.values(unit));
  }

  /// The sum of the points with these @p weights, relative to the first corner, so that a tiny
  /// cell keeps its digits.
  Position from_corner(const std::vector<double> &weights) const
  {
    Position sum{};
    for (std::size_t k = 1; k < weights.size(); ++k)
      sum = sum + weights[k] * (points[k] - points[0]);
    return sum;
  }

  Jacobian jacobian(const Position &unit) const
  {
    Jacobian result;
    for (unsigned int d = 0; d < polynomials.unit_cell().dimension; ++d)
      result.columns[d] = from_corner(polynomials.values(unit, d));
    return result;
  }

  Position middle() const { return (*this)(polynomials.unit_cell().interior().middle); }

  /// The outward unit normal at a point of a @p face.
  Position normal(const Position &unit, unsigned int face) const
  {
    const UnitCell &cell = polynomials.unit_cell();
    const UnitCell::Part &part = cell.faces[face];
    const Jacobian slopes = jacobian(unit);
    std::array<Position, 2> tangents{{{0, 0, 1}, {0, 1, 0}}};
    for (unsigned int k = 0; k < part.dimension; ++k)
      tangents[part.dimension - 1 - k] =
          slopes * (cell.corners[part.corners[k + 1]] - cell.corners[part.corners[0]]);
    const Position across =
        cell.dimension == 2 ? cross(tangents[0], {0, 0, 1}) : cross(tangents[0], tangents[1]);
    const Position outward = slopes * (part.middle - cell.interior().middle);
    return std::copysign(1 / length(across), dot(across, outward)) * across;
  }

  /// Where @p position lies in the unit cell, if it is no more than @p slack outside.
  std::optional<Position> locate(const Position &position, double slack) const
  {
    // Newton's method.
    constexpr int most_steps = 40;
    constexpr double last_change = 1e-14;
    constexpr double largest_change = 1e-8;
    Position unit = polynomials.unit_cell().interior().middle;
    double change = 1;
    for (int step = 0; step < most_steps && change > last_change; ++step)
    {
      const Position correction =
          jacobian(unit).solve(position - points[0] - from_corner(polynomials.values(unit)));
      unit = unit + correction;
      change = length(correction);
    }
    return change < largest_change && polynomials.unit_cell().distance(unit) < slack
               ? std::optional(unit)
               : std::nullopt;
  }

  const LagrangeCell &polynomials;
  /// The image of each of their nodes.
  std::vector<Position> points;
};
} // namespace infgmres
