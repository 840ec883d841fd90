#pragma once

#include "mesh/cells/lattice.h"

namespace infgmres
{
/**
 * The Lagrange polynomials of any degree on a unit cell. Cells of different shapes agree on the
 * edges and faces that they share, however they are turned.
 *
 * The nodes of a simplex follow from those of an edge as in Blyth and Pozrikidis (IMA J. Appl.
 * Math. 71, 2006). A pyramid has the rational functions of Bergot, Cohen and Duruflé (J. Sci.
 * Comput. 42, 2010), which hold all polynomials of the degree.
 */
class LagrangeCell
{
public:
  /// With these @p nodes along each edge, which are symmetric and run from 0 to 1. It is kept for
  /// the next call.
  static const LagrangeCell &of(Shape shape, const std::vector<double> &nodes);

  const UnitCell &unit_cell() const { return UnitCell::of(grid.shape); }
  unsigned int degree() const { return nodes.size() - 1; }
  std::size_t size() const { return unit_points.size(); }

  /// The nodes, and the evenly spaced points that they stand for, in the same order.
  const std::vector<Position> &points() const { return unit_points; }
  const Lattice &lattice() const { return grid; }

  /// The value of each polynomial at @p unit, or its derivative along an axis.
  std::vector<double> values(const Position &unit, std::optional<unsigned int> along = {}) const;

private:
  LagrangeCell(Shape shape, const std::vector<double> &nodes);

  Position node_for(const Lattice::Point &point) const;
  std::vector<double> products(const Position &unit, std::optional<unsigned int> along) const;
  std::vector<double> bernstein(const Position &unit, std::optional<unsigned int> along) const;

  std::vector<double> nodes;
  Lattice grid;
  std::vector<Position> unit_points;
  /// Unless it is a cube: the share of each of Bernstein's polynomials in each of Lagrange's.
  std::vector<double> shares;
};
} // namespace infgmres
