#include "mesh/cells/curved_simplex.h"

#include "mesh/position.h"

namespace infgmres
{
Position CurvedSimplex::operator()(const Position &unit) const
{
  Barycentric weights{1};
  for (unsigned int d = 0; d < bends.dimension; ++d)
    weights[0] -= weights[d + 1] = unit[d];
  return place(weights, bends.dimension - 1);
}

Position CurvedSimplex::place(const Barycentric &weights, unsigned int part_dimension) const
{
  Position point{};
  if (part_dimension == 0)
  {
    for (unsigned int c = 0; c <= bends.dimension; ++c)
      point = point + weights[c] * bends.corners[c];
    for (const auto &[edge, bulge] : bends.bulges)
      point = point + 4 * weights[edge->corners[0]] * weights[edge->corners[1]] * bulge;
    return point;
  }

  point = place(weights, part_dimension - 1);
  for (const auto &[part, surface] : bends.attachments)
  {
    double rest = 1;
    double share = part->dimension == part_dimension ? 1 : 0;
    for (const unsigned int c : part->corners)
    {
      rest -= weights[c];
      share *= weights[c];
    }
    // Nearer to the rim, the move is below the rounding errors.
    if (constexpr double least_share = 1e-14; share < least_share)
      continue;
    Barycentric foot{};
    for (const unsigned int c : part->corners)
      share /= foot[c] = weights[c] + rest / static_cast<double>(part->corners.size());
    const Position before = place(foot, part_dimension - 1);
    point = point + share * (surface.project(before) - before);
  }
  return point;
}
} // namespace infgmres
