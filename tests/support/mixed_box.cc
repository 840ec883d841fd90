#include "support/mixed_box.h"

#include <algorithm>
#include <iterator>
#include <map>
#include <numeric>
#include <random>
#include <set>
#include <sstream>
#include <vector>

namespace infgmres::test
{
namespace
{
using Point = MixedBox::Point;

std::vector<std::string> words_of(const std::string &text)
{
  std::istringstream in(text);
  return {std::istream_iterator<std::string>(in), {}};
}

/// Gmsh's types of first and second order, and the corners that each further node lies between.
struct GmshShape
{
  std::array<int, 2> types;
  std::string nodes;
};

const GmshShape &gmsh_shape(int dimension, std::size_t n_corners)
{
  static const std::map<std::pair<int, std::size_t>, GmshShape> all{
      {{2, 3}, {{2, 9}, "01 12 02"}},
      {{2, 4}, {{3, 10}, "01 12 23 03 0123"}},
      {{3, 4}, {{4, 11}, "01 12 02 03 23 13"}},
      {{3, 5}, {{7, 14}, "01 03 04 12 14 23 24 34 0123"}},
      {{3, 6}, {{6, 13}, "01 02 03 12 14 25 34 35 45 0134 0235 1245"}},
      {{3, 8},
       {{5, 12}, "01 03 04 12 15 23 26 37 45 47 56 67 0123 0145 0347 1256 2367 4567 01234567"}}};
  return all.at({dimension, n_corners});
}

/// A digit is a corner of the cube, with a bit for each axis, and 8 is its center.
std::string cells_of_cube(Filling filling, const std::array<bool, 6> &is_face_cut = {})
{
  if (filling != Filling::pyramids)
    return std::array{"01324576", "0137 0157 0237 0267 0457 0467", "013457 023467"}.at(
        static_cast<std::size_t>(filling));
  std::string cells;
  std::size_t number = 0;
  for (const std::string &face : words_of("0264 1375 0154 2376 0132 4576"))
    cells += is_face_cut.at(number++) ? face.substr(0, 3) + "8 " + face.substr(2) + face[0] + "8 "
                                      : face + "8 ";
  return cells;
}

/// As on a chessboard, the black cubes hold pyramids, or tetrahedra where a white one has
/// triangles.
std::string cells_at(const MixedBox &box, const std::array<int, 3> &at)
{
  const bool is_white = (at[0] + at[1] + at[2]) % 2 == 0;
  if (box.counts[2] == 0)
    return box.filling == Filling::cubes || (box.filling == Filling::all_shapes && is_white)
               ? "0132"
               : "013 023";
  if (box.filling != Filling::all_shapes)
    return cells_of_cube(box.filling);
  const auto white = [](const std::array<int, 3> &cube) { return Filling((cube[0] + 3) % 3); };
  std::array<bool, 6> is_face_cut{};
  for (std::size_t face = 0; face < 6; ++face)
  {
    std::array<int, 3> beyond = at;
    beyond.at(face / 2) += face % 2 == 0 ? -1 : 1;
    is_face_cut.at(face) =
        white(beyond) == Filling::simplices || (white(beyond) == Filling::prisms && face >= 4);
  }
  return cells_of_cube(is_white ? white(at) : Filling::pyramids, is_face_cut);
}

/// By one of the orders of its corners that keep its edges.
void turn(std::vector<Point> &corners, const GmshShape &shape, std::mt19937 &generator)
{
  std::set<std::set<std::size_t>> edges;
  for (const std::string &node : words_of(shape.nodes))
    if (node.size() == 2)
      edges.insert({std::size_t(node[0] - '0'), std::size_t(node[1] - '0')});
  std::vector<std::size_t> order(corners.size());
  std::iota(order.begin(), order.end(), 0);
  do
    std::shuffle(order.begin(), order.end(), generator);
  while (std::any_of(edges.begin(), edges.end(),
                     [&](const std::set<std::size_t> &edge) {
                       return edges.count({order[*edge.begin()], order[*edge.rbegin()]}) == 0;
                     }));
  const std::vector<Point> before = corners;
  for (std::size_t c = 0; c < order.size(); ++c)
    corners[c] = before[order[c]];
}

std::vector<Point> nodes_of(const MixedBox &box, const std::array<int, 3> &at,
                            const std::string &cell, std::mt19937 &generator)
{
  std::vector<Point> nodes;
  for (const char digit : cell)
  {
    Point &corner = nodes.emplace_back();
    for (std::size_t d = 0; d < 3; ++d)
      corner.at(d) = at.at(d) + (digit == '8' ? 0.5 : ((digit - '0') >> d) % 2);
  }
  const GmshShape &shape = gmsh_shape(box.counts[2] == 0 ? 2 : 3, cell.size());
  turn(nodes, shape, generator);
  for (const std::string &between : words_of(box.is_of_second_order ? shape.nodes : ""))
  {
    Point middle{};
    for (const char corner : between)
      for (std::size_t d = 0; d < 3; ++d)
        middle.at(d) += nodes[corner - '0'].at(d) / static_cast<double>(between.size());
    nodes.push_back(middle);
  }
  return nodes;
}
} // namespace

std::string MixedBox::text() const
{
  std::mt19937 generator(seed);
  std::vector<std::pair<std::string, std::vector<Point>>> elements;
  std::map<Point, std::size_t> numbers;
  for (int k = 0; k < counts[0] * counts[1] * std::max(counts[2], 1); ++k)
  {
    const std::array at{k % counts[0], k / counts[0] % counts[1], k / counts[0] / counts[1]};
    for (const std::string &cell : words_of(cells_at(*this, at)))
    {
      const int type =
          gmsh_shape(counts[2] == 0 ? 2 : 3, cell.size()).types.at(is_of_second_order ? 1 : 0);
      elements.emplace_back(std::to_string(type) + (2 * at[0] < counts[0] ? " 2 1 1" : " 2 2 2"),
                            nodes_of(*this, at, cell, generator));
      for (const Point &node : elements.back().second)
        numbers[node] = 0;
    }
  }
  std::shuffle(elements.begin(), elements.end(), generator);

  std::ostringstream out;
  out.precision(17);
  out << "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n" << numbers.size() << '\n';
  std::size_t count = 0;
  for (auto &[node, number] : numbers)
  {
    const Point x = map(node);
    out << (number = ++count) << ' ' << x[0] << ' ' << x[1] << ' ' << x[2] << '\n';
  }
  out << "$EndNodes\n$Elements\n" << elements.size();
  count = 0;
  for (const auto &[start, nodes] : elements)
  {
    out << '\n' << ++count << ' ' << start;
    for (const Point &node : nodes)
      out << ' ' << numbers[node];
  }
  return out.str() + "\n$EndElements\n";
}
} // namespace infgmres::test
