#pragma once

#include <array>
#include <functional>
#include <string>

namespace infgmres::test
{
/// What the cubes of a grid are cut into. In 2D, all but the first and the last mean triangles.
enum class Filling
{
  cubes,
  simplices,
  prisms,
  pyramids,
  all_shapes
};

/// A mesh in Gmsh's format 2.2, in which the vertices are numbered and the cells turned at random.
struct MixedBox
{
  using Point = std::array<double, 3>;

  /// The cubes along each axis. In 2D the last is 0.
  std::array<int, 3> counts;
  Filling filling;
  /// From the grid, whose cubes have the size 1, to the domain. Cells of second order follow it.
  std::function<Point(const Point &)> map;
  bool is_of_second_order = false;
  unsigned int seed = 1;

  /// Cells with x below the middle of the grid are the region 1, and the others 2.
  std::string text() const;
};
} // namespace infgmres::test
