#pragma once

#include "mesh/cells/unit_cell.h"

namespace infgmres
{
/// The evenly spaced points of a unit cell, with n steps along each edge.
struct Lattice
{
  struct Point
  {
    /// Along each axis. In a pyramid, each layer counts from its own corner.
    std::array<int, 3> steps;
    Position unit;
    /// The index of the smallest part that it lies on.
    std::size_t part;
    /// The weights of the corners, times n². All cells that have the point agree on them.
    std::array<int, 8> weights;
  };

  /// One of the small cells that the points span, with the orientation of the whole.
  struct Cell
  {
    Shape shape;
    std::vector<std::size_t> points;
  };

  Lattice(Shape shape, int n);

  /// They are of the lattice's own shape, but for the tetrahedra between pyramids.
  std::vector<Cell> cells() const;

  Shape shape;
  /// With x varying fastest in a cube, and else part by part, as in VTK's quadratic simplices.
  std::vector<Point> points;
};
} // namespace infgmres
