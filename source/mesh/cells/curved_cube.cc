#include "mesh/cells/curved_cube.h"

#include "mesh/position.h"

namespace infgmres
{
Position CurvedCube::place(const Position &unit, unsigned int part_dimension) const
{
  const auto &[dimension, corners, bulges, attachments] = bends;
  Position point{};
  if (part_dimension == 0)
  {
    const std::array<double, 8> weights = corner_weights(unit, dimension);
    for (unsigned int c = 0; c < 1U << dimension; ++c)
      point = point + weights[c] * corners[c];
    for (const auto &[part, bulge] : bulges)
    {
      double weight = 1;
      for (unsigned int d = 0; d < dimension; ++d)
      {
        const double s = part->middle[d] == 0 ? 1 - unit[d] : unit[d];
        weight *= part->middle[d] == 0.5 ? 4 * s * (1 - s) : s * (2 * s - 1);
      }
      point = point + weight * bulge;
    }
    return point;
  }

  point = place(unit, part_dimension - 1);
  for (const auto &[part, surface] : attachments)
  {
    double weight = part->dimension == part_dimension ? 1 : 0;
    Position foot = unit;
    for (unsigned int d = 0; d < dimension; ++d)
      if (part->middle[d] != 0.5)
      {
        weight *= part->middle[d] == 0 ? 1 - unit[d] : unit[d];
        foot[d] = part->middle[d];
      }
    if (weight == 0)
      continue;
    const Position before = place(foot, part_dimension - 1);
    point = point + weight * (surface.project(before) - before);
  }
  return point;
}
} // namespace infgmres
