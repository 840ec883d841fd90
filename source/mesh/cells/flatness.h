#pragma once

#include "mesh/cells/cell_geometry.h"

namespace infgmres
{
/// The longest edge of a cell over its least height.
inline double flatness_of(const CellGeometry &cell)
{
  const UnitCell &unit = cell.polynomials.unit_cell();
  std::vector<Position> corners;
  for (const Position &corner : unit.corners)
    corners.push_back(cell(corner));
  double longest = 0;
  for (const UnitCell::Part &edge : unit.parts)
    if (edge.dimension == 1)
      longest = std::max(longest, length(corners[edge.corners[1]] - corners[edge.corners[0]]));
  double thinnest = longest;
  for (unsigned int face = 0; face < unit.faces.size(); ++face)
  {
    const Position normal = cell.normal(unit.faces[face].middle, face);
    double height = 0;
    for (const Position &corner : corners)
      height = std::max(height, dot(corners[unit.faces[face].corners[0]] - corner, normal));
    thinnest = std::min(thinnest, height);
  }
  return longest / thinnest;
}
} // namespace infgmres
