#include "mesh/cells/lattice.h"

#include "mesh/position.h"

#include <algorithm>
#include <map>

namespace infgmres
{
namespace
{
/// The small cells at one point. A digit is a corner, with a bit for a step along each axis.
std::string_view cells_at_a_point(Shape shape)
{
  constexpr std::array<std::string_view, 8> all{"0",
                                                "01",
                                                "012 132",
                                                "0123",
                                                "0124 1245 1325 2536 2456 3657",
                                                "01234 46573 1345 2436",
                                                "012456 132576",
                                                "01234567"};
  return all.at(static_cast<std::size_t>(shape));
}
} // namespace

Lattice::Lattice(Shape shape, int n) : shape(shape)
{
  const UnitCell &cell = UnitCell::of(shape);
  for (int k = 0; k <= (cell.dimension > 2 ? n : 0); ++k)
    for (int j = 0; j <= (cell.dimension > 1 ? n : 0); ++j)
      for (int i = 0; i <= n; ++i)
      {
        const Position steps = shape == Shape::pyramid
                                   ? Position{2.0 * i + k - n, 2.0 * j + k - n, 1.0 * k}
                                   : Position{1.0 * i, 1.0 * j, 1.0 * k};
        Point point{{i, j, k}, {steps[0] / n, steps[1] / n, steps[2] / n}, 0, {}};
        if (cell.distance(point.unit) > 0.5 / n)
          continue;
        while (!cell.parts[point.part].holds(cell.corners_around(point.unit)))
          ++point.part;
        const std::array<double, 8> weights = cell.weights(point.unit);
        std::transform(weights.begin(), weights.end(), point.weights.begin(),
                       [n](double weight) { return std::lround(weight * n * n); });
        points.push_back(point);
      }
  if (!cell.is_cube())
    std::stable_sort(points.begin(), points.end(),
                     [](const Point &a, const Point &b) { return a.part < b.part; });
}

std::vector<Lattice::Cell> Lattice::cells() const
{
  std::map<std::array<int, 3>, std::size_t> numbers;
  for (const Point &point : points)
    numbers.emplace(point.steps, numbers.size());

  std::vector<Cell> all;
  for (const Point &origin : points)
    for (const std::string_view corners : split_words(cells_at_a_point(shape)))
    {
      Cell cell{shape_with(UnitCell::of(shape).dimension, corners.size()).value(), {}};
      const auto [i, j, k] = origin.steps;
      for (const char digit : corners)
        if (const int bits = digit - '0';
            numbers.count({i + bits % 2, j + bits / 2 % 2, k + bits / 4}) > 0)
          cell.points.push_back(numbers[{i + bits % 2, j + bits / 2 % 2, k + bits / 4}]);
      if (cell.points.size() == corners.size())
        all.push_back(cell);
    }
  return all;
}
} // namespace infgmres
