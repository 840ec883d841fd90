#include "mesh/coarse_mesh.h"

#include <algorithm>

namespace infgmres
{
namespace
{
std::vector<CubePart> list_parts(unsigned int dimension)
{
  std::vector<CubePart> parts{{{}, {0}, 0}};
  for (unsigned int d = 0; d < dimension; ++d)
  {
    std::vector<CubePart> longer;
    for (const unsigned int digit : {0, 1, 2})
      for (const CubePart &part : parts)
      {
        CubePart &next = longer.emplace_back(CubePart{part.middle, {}, part.dimension + digit % 2});
        next.middle[d] = digit / 2.0;
        for (unsigned int side = digit / 2; side <= (digit + 1) / 2; ++side)
          for (const unsigned int corner : part.corners)
            next.corners.push_back(corner + (side << d));
      }
    parts = std::move(longer);
  }
  return parts;
}
} // namespace

const std::vector<CubePart> &CubePart::all(unsigned int dimension)
{
  static const std::array lists{list_parts(0), list_parts(1), list_parts(2), list_parts(3)};
  return lists.at(dimension);
}

CoarseMesh::Diagonal CubePart::diagonal(const unsigned int *vertices) const
{
  const auto lowest =
      std::min_element(corners.begin(), corners.end(),
                       [&](unsigned int a, unsigned int b) { return vertices[a] < vertices[b]; });
  return {vertices[*lowest], vertices[corners.rbegin()[lowest - corners.begin()]]};
}

std::array<double, 8> corner_weights(const Position &unit, unsigned int dimension)
{
  std::array<double, 8> weights{1};
  for (unsigned int d = 0; d < dimension; ++d)
    for (unsigned int c = 0; c < 1U << d; ++c)
    {
      weights[c + (1U << d)] = weights[c] * unit[d];
      weights[c] *= 1 - unit[d];
    }
  return weights;
}
} // namespace infgmres
