// Gmsh puts all nodes of a curved face on its surface, but unevenly, and the face then ripples
// between them. Here the nodes of an edge get equal distances, and each edge and face adds its
// bulge to the simplex as a polynomial of the lowest degree.

#include "cad/cells/curved_cells.h"

#include <gmsh.h>

#include <algorithm>

namespace infgmres::cad
{
namespace
{
/// Barycentric coordinates times the order.
using Steps = std::array<int, 4>;

int count_corners(const Steps &node)
{
  return 4 - static_cast<int>(std::count(node.begin(), node.end(), 0));
}

/// The share that a @p node gets of the bulge at a @p source, which is in one of its sides.
double share_of(const Steps &source, const Steps &node)
{
  if (count_corners(source) >= count_corners(node))
    return 0;
  double beyond = 0;
  for (int c = 0; c < 4; ++c)
    beyond += source[c] == 0 ? node[c] : 0;
  double share = 1;
  for (int c = 0; c < 4; ++c)
    for (int m = 0; m < source[c]; ++m)
      share *= (m == 0 ? node[c] : node[c] + beyond / count_corners(source) - m) / (source[c] - m);
  return share;
}

/// Slide the nodes of an @p edge, from one end to the other, along a @p surface.
void space_evenly(CurvedCells &mesh, const std::vector<std::size_t> &edge, int surface)
{
  const auto place = [&](std::size_t k) -> Position & { return mesh.places[edge[k]]; };
  const std::size_t last = edge.size() - 1;
  for (int sweep = 0; sweep < 4; ++sweep)
  {
    std::vector<double> way{0};
    for (std::size_t k = 0; k < last; ++k)
      way.push_back(way[k] + length(place(k + 1) - place(k)));
    for (std::size_t k = 1; k < last; ++k)
      if (const double lag = way[last] * k / last - way[k]; std::abs(lag) > 1e-8 * way[last])
      {
        const Position tangent = place(k + 1) - place(k - 1);
        place(k) = foot_on(2, surface, place(k) + lag / length(tangent) * tangent);
      }
  }
  for (std::size_t k = 1; k < last; ++k)
    gmsh::model::mesh::setNode(edge[k], {place(k).begin(), place(k).end()}, {});
}

void space_edges_evenly(CurvedCells &mesh, int order)
{
  std::set<std::size_t> done;
  for (const int surface : entities(2))
  {
    std::vector<std::size_t> nodes;
    if (mesh.dimension == 3 && is_curved(2, surface))
      gmsh::model::mesh::getElementEdgeNodes(gmsh::model::mesh::getElementType("Triangle", order),
                                             nodes, surface);
    for (auto first = nodes.begin(); first != nodes.end(); first += order + 1)
    {
      // Gmsh lists both ends first.
      std::vector<std::size_t> edge(first, first + order + 1);
      std::rotate(edge.begin() + 1, edge.begin() + 2, edge.end());
      if (mesh.homes[edge[1]].first == 2 && done.insert(std::min(edge[1], edge[order - 1])).second)
        space_evenly(mesh, edge, surface);
    }
  }
}
} // namespace

void blend(CurvedCells &mesh, int order)
{
  if (mesh.shapes.size() != 1 || !mesh.shapes.begin()->second.is_simplex)
    return;
  space_edges_evenly(mesh, order);

  // Gmsh lists the nodes of corners, edges, faces and the interior in this order.
  std::vector<Steps> nodes;
  for (const auto &[x, y, z] : mesh.shapes.begin()->second.nodes)
  {
    const auto steps = [&](double t) { return static_cast<int>(std::lround(order * t)); };
    nodes.push_back({steps(1 - x - y - z), steps(x), steps(y), steps(z)});
  }
  std::vector<std::vector<double>> shares(nodes.size());
  for (std::size_t k = 0; k < nodes.size(); ++k)
    for (std::size_t j = 0; j < k; ++j)
      shares[k].push_back(share_of(nodes[j], nodes[k]));

  std::vector<Position> bulges(nodes.size());
  for (Cell &cell : mesh.cells)
    if (!mesh.is_affine(cell))
    {
      for (std::size_t k = 0; k < nodes.size(); ++k)
      {
        Position smooth{};
        for (std::size_t j = 0; j < k; ++j)
          smooth = smooth + shares[k][j] * bulges[j];
        Position &place = mesh.places[cell.nodes[k]];
        if (count_corners(nodes[k]) > 2)
        {
          const auto [dimension, tag] = mesh.homes[cell.nodes[k]];
          place = dimension < mesh.dimension && is_curved(dimension, tag)
                      ? foot_on(dimension, tag, smooth)
                      : smooth;
          gmsh::model::mesh::setNode(cell.nodes[k], {place.begin(), place.end()}, {});
        }
        bulges[k] = place - smooth;
      }
      cell.quality = mesh.quality(cell);
    }
}
} // namespace infgmres::cad
