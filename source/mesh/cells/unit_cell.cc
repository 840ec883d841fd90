#include "mesh/cells/unit_cell.h"

#include "mesh/position.h"

#include <algorithm>
#include <numeric>

namespace infgmres
{
namespace
{
/// Each word of @p edges and @p faces lists the corners of one.
UnitCell make_unit_cell(Shape shape, unsigned int dimension, std::vector<Position> corners,
                        std::string_view edges = "", std::string_view faces = "")
{
  UnitCell cell{shape, dimension, std::move(corners), {}, {}};
  const auto add = [&](unsigned int own_dimension, std::string_view word)
  {
    UnitCell::Part part{shape_with(own_dimension, word.size()).value(), own_dimension, {}, 0, {}};
    for (const char digit : word)
    {
      const unsigned int corner = part.corners.emplace_back(digit - '0');
      part.corner_set |= 1U << corner;
      part.middle = part.middle + 1.0 / static_cast<double>(word.size()) * cell.corners[corner];
    }
    cell.parts.push_back(part);
    if (own_dimension + 1 == dimension)
      cell.faces.push_back(part);
  };
  const std::string_view all = std::string_view("01234567").substr(0, cell.corners.size());
  for (std::size_t c = 0; c < all.size() && dimension > 0; ++c)
    add(0, all.substr(c, 1));
  for (const std::string_view edge : split_words(edges))
    add(1, edge);
  for (const std::string_view face : split_words(faces))
    add(2, face);
  add(dimension, all);
  return cell;
}
} // namespace

std::optional<Shape> shape_with(unsigned int dimension, unsigned int n_corners)
{
  constexpr std::array<std::pair<unsigned int, unsigned int>, 8> all{
      {{0, 1}, {1, 2}, {2, 3}, {2, 4}, {3, 4}, {3, 5}, {3, 6}, {3, 8}}};
  const auto *found = std::find(all.begin(), all.end(), std::pair(dimension, n_corners));
  return found == all.end() ? std::nullopt : std::optional(Shape(found - all.begin()));
}

const UnitCell &UnitCell::of(Shape shape)
{
  static const std::array all{
      make_unit_cell(Shape::point, 0, {{0, 0, 0}}),
      make_unit_cell(Shape::line, 1, {{0, 0, 0}, {1, 0, 0}}),
      make_unit_cell(Shape::triangle, 2, {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}}, "01 12 20"),
      make_unit_cell(Shape::quadrilateral, 2, {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {1, 1, 0}},
                     "02 13 01 23"),
      make_unit_cell(Shape::tetrahedron, 3, {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}},
                     "01 12 20 03 13 23", "012 103 023 213"),
      make_unit_cell(Shape::pyramid, 3, {{-1, -1, 0}, {1, -1, 0}, {-1, 1, 0}, {1, 1, 0}, {0, 0, 1}},
                     "02 13 01 23 04 14 24 34", "0123 024 314 104 234"),
      make_unit_cell(Shape::prism, 3,
                     {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {1, 0, 1}, {0, 1, 1}},
                     "01 12 20 34 45 53 03 14 25", "102 345 0134 1245 2053"),
      make_unit_cell(
          Shape::hexahedron, 3,
          {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {1, 1, 0}, {0, 0, 1}, {1, 0, 1}, {0, 1, 1}, {1, 1, 1}},
          "02 13 01 23 46 57 45 67 04 15 26 37", "0246 1357 0415 2637 0123 4567")};
  return all.at(static_cast<std::size_t>(shape));
}

UnitCell::Part::Key UnitCell::Part::key(const unsigned int *vertices) const
{
  Key sorted{~0U, ~0U, ~0U, ~0U};
  for (std::size_t k = 0; k < corners.size(); ++k)
    sorted.at(k) = vertices[corners[k]];
  std::sort(sorted.begin(), sorted.end());
  return sorted;
}

std::pair<Position, double> expanded_from_pyramid(const Position &unit)
{
  // At the apex, the limit along the axis serves.
  if (constexpr double near = 1e-15; std::abs(1 - unit[2]) < near)
    return {{0.5, 0.5, 1}, near * near};
  const double width = 1 - unit[2];
  return {{(1 + unit[0] / width) / 2, (1 + unit[1] / width) / 2, unit[2]}, width};
}

std::array<double, 8> UnitCell::weights(const Position &unit) const
{
  if (shape == Shape::pyramid)
  {
    std::array<double, 8> cube = of(Shape::hexahedron).weights(expanded_from_pyramid(unit).first);
    return {cube[0], cube[1], cube[2], cube[3], unit[2]};
  }
  // The other shapes are a simplex, drawn out along the remaining axes.
  const unsigned int n_simplex_axes = is_simplex() ? dimension : is_cube() ? 1 : 2;
  std::array<double, 8> result{1};
  for (unsigned int d = 0; d < n_simplex_axes; ++d)
    result[0] -= result[d + 1] = unit[d];
  for (unsigned int d = n_simplex_axes, count = d + 1; d < dimension; ++d, count *= 2)
    for (unsigned int c = 0; c < count; ++c)
    {
      result[c + count] = result[c] * unit[d];
      result[c] *= 1 - unit[d];
    }
  return result;
}

UnitCell::Corners UnitCell::corners_around(const Position &unit) const
{
  constexpr double rounding = 1e-13;
  const std::array<double, 8> shares = weights(unit);
  Corners found = 0;
  for (std::size_t c = 0; c < corners.size(); ++c)
    found |= std::abs(shares[c]) > rounding ? 1U << c : 0;
  return found;
}

double UnitCell::distance(const Position &unit) const
{
  const auto [x, y, z] = unit;
  if (shape == Shape::pyramid)
    return std::max({-z, std::abs(x) + z - 1, std::abs(y) + z - 1});
  const double reach = is_simplex() ? x + y + z
                       : is_cube()  ? std::max({x, y, z})
                                    : std::max(x + y, z);
  return std::max(reach - 1, -*std::min_element(unit.begin(), unit.begin() + dimension));
}
} // namespace infgmres
