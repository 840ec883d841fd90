#pragma once

#include <infgmres/formula/formula.h>

namespace infgmres
{
/**
 * This rank's cells as plain arrays: all that it takes to evaluate a solution at a point.
 *
 * A cell is the multilinear image of the unit interval, square or cube, and carries a
 * tensor-product Lagrange element. Its corners and its nodes are listed with x varying fastest,
 * then y, then z.
 */
struct CellMesh
{
  unsigned int dimension = 0;
  /// The element's nodes along one axis, in [0, 1].
  std::vector<double> nodes;
  /// For each cell and corner, @c dimension coordinates.
  std::vector<double> corners;
  /// For each cell and node, the row of its unknown.
  std::vector<int> unknowns;

  std::size_t corners_per_cell() const { return std::size_t(1) << dimension; }
  std::size_t nodes_per_cell() const;
  std::size_t n_cells() const { return unknowns.size() / nodes_per_cell(); }
  Position corner(std::size_t cell, std::size_t c) const;

  /// The value of each shape function at a point of the unit cell.
  std::vector<double> shape_values(const Position &unit) const;

  /// Where @p point lies in the unit cell, if it lies in @p cell.
  std::optional<Position> locate(std::size_t cell, const Position &point) const;
};
} // namespace infgmres
