#pragma once

#include "mesh/coarse_mesh.h"

namespace infgmres
{
/**
 * The map from the unit simplex onto a coarse triangle or tetrahedron. It starts from the quadratic
 * map of the file. Edges on a declared surface are then projected onto it, and so are faces.
 *
 * Each such move vanishes on the rim of its part. Divided by the product of the barycentric
 * coordinates of that part, it is smooth, and so extends smoothly into the cell. That keeps the
 * order of convergence under refinement.
 */
class CurvedSimplex
{
public:
  explicit CurvedSimplex(Bends bends) : bends(std::move(bends)) {}

  Position operator()(const Position &unit) const;

private:
  using Barycentric = std::array<double, 4>;

  /// With the moves of the parts of up to this dimension.
  Position place(const Barycentric &weights, unsigned int part_dimension) const;

  Bends bends;
};
} // namespace infgmres
