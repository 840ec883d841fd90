#include "mesh/cells/cell_part.h"

#include <algorithm>

namespace infgmres
{
namespace
{
std::vector<CellPart> parts_of_cube(unsigned int dimension)
{
  std::vector<CellPart> parts{{{}, {0}, 0}};
  for (unsigned int d = 0; d < dimension; ++d)
  {
    std::vector<CellPart> longer;
    for (const unsigned int digit : {0, 1, 2})
      for (const CellPart &part : parts)
      {
        CellPart &next = longer.emplace_back(CellPart{part.middle, {}, part.dimension + digit % 2});
        next.middle[d] = digit / 2.0;
        for (unsigned int side = digit / 2; side <= (digit + 1) / 2; ++side)
          for (const unsigned int corner : part.corners)
            next.corners.push_back(corner + (side << d));
      }
    parts = std::move(longer);
  }
  return parts;
}

std::vector<CellPart> parts_of_simplex(unsigned int dimension)
{
  std::vector<CellPart> parts;
  for (unsigned int subset = 1; subset < 2U << dimension; ++subset)
  {
    CellPart &part = parts.emplace_back();
    for (unsigned int c = 0; c <= dimension; ++c)
      if ((subset >> c) % 2 == 1)
        part.corners.push_back(c);
    part.dimension = part.corners.size() - 1;
    for (const unsigned int c : part.corners)
      if (c > 0)
        part.middle[c - 1] = 1.0 / (part.dimension + 1);
  }
  return parts;
}
} // namespace

const std::vector<CellPart> &CellPart::all(unsigned int dimension, bool is_simplex)
{
  static const std::array cubes{parts_of_cube(0), parts_of_cube(1), parts_of_cube(2),
                                parts_of_cube(3)};
  static const std::array simplices{parts_of_simplex(0), parts_of_simplex(1), parts_of_simplex(2),
                                    parts_of_simplex(3)};
  return (is_simplex ? simplices : cubes).at(dimension);
}

const CellPart &CellPart::interior(unsigned int dimension, bool is_simplex)
{
  const std::vector<CellPart> &parts = all(dimension, is_simplex);
  return is_simplex ? parts.back() : parts[parts.size() / 2];
}

CellPart::Key CellPart::key(const unsigned int *vertices) const
{
  if (corners.size() == 3)
  {
    Key triangle{vertices[corners[0]], vertices[corners[1]], vertices[corners[2]]};
    std::sort(triangle.begin(), triangle.end());
    return triangle;
  }
  const auto lowest =
      std::min_element(corners.begin(), corners.end(),
                       [&](unsigned int a, unsigned int b) { return vertices[a] < vertices[b]; });
  return {vertices[*lowest], vertices[corners.rbegin()[lowest - corners.begin()]], 0};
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
