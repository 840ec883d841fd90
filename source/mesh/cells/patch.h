#pragma once

#include "mesh/cells/lagrange_cell.h"

namespace infgmres
{
/// The Lagrange polynomials with evenly spaced nodes, as mesh files have them.
const LagrangeCell &evenly_spaced(Shape shape, unsigned int order);

/// How far a curved element departs from the straight one with the same corners.
struct Patch
{
  /// That of Gmsh.
  static constexpr unsigned int highest_order = 10;

  Position bulge(const Position &unit) const;

  /// One of those that evenly_spaced() returns.
  const LagrangeCell *basis = nullptr;
  /// At its points.
  std::vector<Position> bulges;
};
} // namespace infgmres
