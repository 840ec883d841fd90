#pragma once

#include "mesh/cells/unit_cell.h"
#include "mesh/position.h"

namespace infgmres
{
/// A point of a cell takes this @p share of the move that the point @p foot of a part makes.
struct Fade
{
  Position foot;
  double share;
};

/**
 * How a move of an edge or a face, which vanishes on the rim of that @p part, fades across the
 * @p cell. On a face of the cell it depends on that face alone, so neighbours of any shape agree.
 *
 * In a simplex, the move divided by the product of the part's barycentric coordinates is smooth,
 * and so extends smoothly into the cell. Along a line that makes it fade linearly. Cubes and prisms
 * are products of simplices. In a pyramid, it is a smooth function of the weights of the corners.
 */
Fade fade(const UnitCell &cell, const UnitCell::Part &part, const Position &unit);

/**
 * The map base(unit), after the edges and then the faces among the @p parts have moved, up to those
 * of this @p dimension. target(k, foot, place) says where the point foot of the k-th part is to go
 * from the place that it has so far.
 */
template <typename Base, typename Target>
Position blend(const UnitCell &cell, const std::vector<const UnitCell::Part *> &parts,
               unsigned int dimension, const Position &unit, const Base &base, const Target &target)
{
  if (dimension == 0)
    return base(unit);
  Position point = blend(cell, parts, dimension - 1, unit, base, target);
  for (std::size_t k = 0; k < parts.size(); ++k)
    if (parts[k]->dimension == dimension)
      if (const auto [foot, share] = fade(cell, *parts[k], unit); share != 0)
      {
        const Position before = blend(cell, parts, dimension - 1, foot, base, target);
        point = point + share * (target(k, foot, before) - before);
      }
  return point;
}
} // namespace infgmres
