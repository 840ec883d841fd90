#include "support/mesh_files.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>
#include <sstream>

namespace infgmres::test
{
namespace
{
using Point = std::array<double, 3>;
using Index = std::array<int, 3>;

struct Element
{
  int dimension;
  int group;
  std::vector<int> nodes;
};

std::string as_text(const std::vector<Point> &points, const std::vector<Element> &elements)
{
  std::ostringstream out;
  out.precision(17);
  out << "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n" << points.size() << '\n';
  for (std::size_t k = 0; k < points.size(); ++k)
    out << k + 1 << ' ' << points[k][0] << ' ' << points[k][1] << ' ' << points[k][2] << '\n';
  out << "$EndNodes\n$Elements\n" << elements.size() << '\n';
  int number = 0;
  for (const auto &[dimension, group, nodes] : elements)
  {
    const int simplex_type = dimension == 3 ? 4 : dimension;
    out << ++number << ' '
        << simplex_type + (static_cast<int>(nodes.size()) > dimension + 1 ? 1 : 0) << " 2 " << group
        << ' ' << group;
    for (const int node : nodes)
      out << ' ' << node + 1;
    out << '\n';
  }
  return out.str() + "$EndElements\n";
}

/// The corners of the cube at @p origin that the @p axes span, or of each of its simplices.
std::vector<std::vector<Index>> pieces_of(const Index &origin, std::vector<int> axes,
                                          bool as_simplices, std::mt19937 &generator)
{
  std::vector<std::vector<Index>> pieces;
  if (as_simplices)
  {
    do
    {
      std::vector<Index> &corners = pieces.emplace_back(1, origin);
      for (const int axis : axes)
        ++corners.emplace_back(Index(corners.back()))[axis];
      std::shuffle(corners.begin(), corners.end(), generator);
    } while (std::next_permutation(axes.begin(), axes.end()));
    return pieces;
  }
  std::shuffle(axes.begin(), axes.end(), generator);
  const auto flips = generator();
  pieces.emplace_back();
  for (unsigned int c = 0; c < 1U << axes.size(); ++c)
  {
    Index &corner = pieces[0].emplace_back(origin);
    for (std::size_t d = 0; d < axes.size(); ++d)
      corner[axes[d]] += static_cast<int>(((c ^ (c >> 1) % 2 ^ flips) >> d) % 2);
  }
  return pieces;
}
} // namespace

std::string coarse_ball(int dimension)
{
  std::vector<Point> points{{0, 0, 0}, {0, 0, 1}, {0, 0, -1}};
  std::vector<Element> elements;
  const int count = dimension == 2 ? 6 : 4;
  for (int k = 0; k < count; ++k)
  {
    points.push_back({std::cos(2 * M_PI * k / count), std::sin(2 * M_PI * k / count), 0});
    const int next = 3 + (k + 1) % count;
    if (dimension == 2)
      elements.push_back({2, 1, {0, 3 + k, next}});
    for (int pole = 1; pole <= 2 && dimension == 3; ++pole)
      elements.push_back({3, 1, {0, 3 + k, next, pole}});
  }
  return as_text(points, elements);
}

std::string shuffled_box(const std::vector<double> &size, const std::vector<int> &n_cells,
                         bool as_simplices)
{
  const auto dimension = static_cast<int>(size.size());
  const Index n{n_cells[0], n_cells[1], dimension == 3 ? n_cells[2] : 0};
  std::mt19937 generator(7);
  std::vector<int> numbers(static_cast<std::size_t>((n[0] + 1) * (n[1] + 1) * (n[2] + 1)));
  std::iota(numbers.begin(), numbers.end(), 0);
  std::shuffle(numbers.begin(), numbers.end(), generator);
  const auto number_of = [&](const Index &at)
  { return numbers[(at[2] * (n[1] + 1) + at[1]) * (n[0] + 1) + at[0]]; };

  std::vector<Point> points(numbers.size());
  std::vector<Element> elements;
  const auto add = [&](const Index &at, int first_axis, int group)
  {
    std::vector<int> axes(dimension - first_axis);
    std::iota(axes.begin(), axes.end(), first_axis);
    for (const std::vector<Index> &corners : pieces_of(at, axes, as_simplices, generator))
    {
      elements.push_back({dimension - first_axis, group, {}});
      for (const Index &corner : corners)
        elements.back().nodes.push_back(number_of(corner));
    }
  };
  for (int k = 0; k < static_cast<int>(points.size()); ++k)
  {
    const Index at{k % (n[0] + 1), k / (n[0] + 1) % (n[1] + 1), k / (n[0] + 1) / (n[1] + 1)};
    for (int d = 0; d < dimension; ++d)
      points[number_of(at)][d] = size[d] * at[d] / n[d];
    if (at[1] == n[1] || (dimension == 3 && at[2] == n[2]))
      continue;
    if (at[0] < n[0])
      add(at, 0, 2 * at[0] < n[0] ? 1 : 2);
    if (at[0] % n[0] == 0)
      add(at, 1, at[0] == 0 ? 1 : 2);
  }
  return as_text(points, elements);
}
} // namespace infgmres::test
