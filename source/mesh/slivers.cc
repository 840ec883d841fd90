#include "mesh/position.h"
#include "mesh/traps.h"

#include <boost/pending/disjoint_sets.hpp>

#include <algorithm>

namespace infgmres
{
namespace
{
/**
 * The largest area or volume that the directions of a cell's edges span, unless it is @p enough. A
 * gradient follows from the slopes along the edges, so its error grows as one over this. For a
 * triangle it is the sine of the largest angle. A right angle makes it 1, however thin the cell is.
 */
double spread_of_edges(const CoarseMesh &mesh, const CoarseMesh::Cell &cell, double enough)
{
  std::array<Position, 12> edges;
  std::size_t count = 0;
  for (const UnitCell::Part &part : cell.unit_cell().parts)
    if (part.dimension == 1)
    {
      const Position edge = mesh.vertices[cell.vertices[part.corners[1]]] -
                            mesh.vertices[cell.vertices[part.corners[0]]];
      if (length(edge) > 0)
        edges[count++] = 1 / length(edge) * edge;
    }
  double largest = 0;
  for (std::size_t a = 0; a < count && largest < enough; ++a)
    for (std::size_t b = 0; b < a; ++b)
    {
      const Position normal = cross(edges[a], edges[b]);
      if (mesh.dimension == 2)
        largest = std::max(largest, std::abs(normal[2]));
      for (std::size_t c = 0; c < b; ++c)
        largest = std::max(largest, std::abs(dot(normal, edges[c])));
    }
  return largest;
}

/// The largest angle between two edges or two faces, in degrees.
double largest_angle(const CoarseMesh &mesh, const CoarseMesh::Cell &cell)
{
  const auto at = [&](unsigned int corner) { return mesh.vertices[cell.vertices[corner]]; };
  const auto cosine = [](const Position &a, const Position &b)
  { return dot(a, b) / (length(a) * length(b)); };
  double lowest = 1;
  for (const UnitCell::Part &edge : cell.unit_cell().parts)
    for (unsigned int end = 0; end < 2 && edge.dimension == 1; ++end)
    {
      const unsigned int corner = edge.corners[end];
      const Position along = at(edge.corners[1 - end]) - at(corner);
      std::vector<Position> normals;
      for (const UnitCell::Part &other : cell.unit_cell().parts)
        if (other.dimension == 1 && &other != &edge && other.holds(1U << corner))
        {
          const Position step = at(other.corners[0] + other.corners[1] - corner) - at(corner);
          lowest = std::min(lowest, cosine(along, step));
          normals.push_back(cross(along, step));
        }
      if (normals.size() == 2)
        lowest = std::min(lowest, cosine(normals[0], normals[1]));
    }
  return std::acos(std::max(lowest, -1.0)) * 180 / M_PI;
}

/// The @p cells in groups that hang together by their faces.
std::map<std::size_t, std::vector<const CoarseMesh::Cell *>>
clusters_of(const std::vector<const CoarseMesh::Cell *> &cells)
{
  std::vector<std::pair<CoarseMesh::Key, std::size_t>> faces;
  for (std::size_t k = 0; k < cells.size(); ++k)
    for (const UnitCell::Part &face : cells[k]->unit_cell().faces)
      faces.emplace_back(cells[k]->key(face), k);
  std::sort(faces.begin(), faces.end());
  boost::disjoint_sets_with_storage<> together(cells.size());
  for (std::size_t k = 1; k < faces.size(); ++k)
    if (faces[k].first == faces[k - 1].first)
      together.union_set(faces[k].second, faces[k - 1].second);
  std::map<std::size_t, std::vector<const CoarseMesh::Cell *>> clusters;
  for (std::size_t k = 0; k < cells.size(); ++k)
    clusters[together.find_set(k)].push_back(cells[k]);
  return clusters;
}
} // namespace

std::optional<std::string> warn_of_slivers(const CoarseMesh &mesh)
{
  // A sliver alone does no harm, since its neighbours make up for it, and most meshes of tetrahedra
  // have some. A row of them ties the solution on one side to that on the other. These spreads
  // stand for angles of about 150 and 160 degrees.
  const double least_spread = mesh.dimension == 2 ? 0.5 : 0.25;
  constexpr std::size_t least_cluster = 4;
  std::vector<const CoarseMesh::Cell *> slivers;
  for (const CoarseMesh::Cell &cell : mesh.cells)
    if (mesh.dimension > 1 && cell.material != carrier_id &&
        spread_of_edges(mesh, cell, least_spread) < least_spread)
      slivers.push_back(&cell);
  std::vector<const CoarseMesh::Cell *> largest;
  for (auto &[first, cluster] : clusters_of(slivers))
    if (cluster.size() > largest.size())
      largest = std::move(cluster);
  if (largest.size() < least_cluster)
    return std::nullopt;

  std::vector<Position> corners;
  double angle = 0;
  for (const CoarseMesh::Cell *cell : largest)
  {
    angle = std::max(angle, largest_angle(mesh, *cell));
    for (unsigned int c = 0; c < cell->n_corners(); ++c)
      corners.push_back(mesh.vertices[cell->vertices[c]]);
  }
  const auto [low, high] = bounds_of(corners);
  return "the mesh has " + count_of(largest.size(), "sliver") + " side by side between " +
         text_of(low, mesh.dimension) + " and " + text_of(high, mesh.dimension) +
         ", with angles of up to " + rounded_text(angle, 4) + " degrees" +
         (slivers.size() > largest.size()
              ? ", and " + count_of(slivers.size() - largest.size(), "other") + " elsewhere"
              : "") +
         ". Such cells make the solution too stiff, and resonances too high. Mesh that part with "
         "cells of like sizes on its opposite sides, or set a 'Mesh tolerance'.";
}
} // namespace infgmres
