#pragma once

#include "mesh/coarse_mesh.h"

namespace infgmres
{
/**
 * The map from the unit cell onto a coarse cell. It starts from the quadratic map of the file.
 * Edges on a declared surface are then projected onto it, and so are faces, and each such move
 * fades linearly across the cell. So cells of any level follow the surface exactly, and none
 * tangles.
 */
class CurvedCell
{
public:
  CurvedCell(const CoarseMesh &mesh, const unsigned int *vertices,
             const std::vector<Surface> &surfaces);

  bool is_straight() const { return bulges.empty() && attachments.empty(); }

  Position operator()(const Position &unit) const { return place(unit, dimension - 1); }

private:
  /// With the moves of the parts of up to this dimension.
  Position place(const Position &unit, unsigned int part_dimension) const;

  unsigned int dimension;
  std::array<Position, 8> corners{};
  std::vector<std::pair<const CubePart *, Position>> bulges;
  std::vector<std::pair<const CubePart *, Surface>> attachments;
};
} // namespace infgmres
