#pragma once

#include "mesh/coarse_mesh.h"

namespace infgmres
{
/**
 * The map from the unit cube onto a coarse cell. It starts from the quadratic map of the file.
 * Edges on a declared surface are then projected onto it, and so are faces, and each such move
 * fades linearly across the cell. So cells of any level follow the surface exactly, and none
 * tangles.
 */
class CurvedCube
{
public:
  explicit CurvedCube(Bends bends) : bends(std::move(bends)) {}

  Position operator()(const Position &unit) const { return place(unit, bends.dimension - 1); }

private:
  /// With the moves of the parts of up to this dimension.
  Position place(const Position &unit, unsigned int part_dimension) const;

  Bends bends;
};
} // namespace infgmres
