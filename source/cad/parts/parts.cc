#include "cad/parts/parts.h"

#include <gmsh.h>

#include <algorithm>

namespace infgmres::cad
{
namespace
{
int round_number_above(int number)
{
  int round = 100;
  while (round <= number && round < 1'000'000'000)
    round *= 10;
  return round;
}

/// A script's groups keep their numbers, so the parts start at a round number above them.
int first_number(int dimension, const Groups &groups)
{
  int offset = 0;
  for (const auto &[key, group] : groups)
    if (key.first == dimension && key.second >= 0)
      offset = std::max(offset, round_number_above(key.second));
  return offset;
}

/// For each face of the mesh, how many sides of it have a body.
std::map<int, int> sides_of_faces(int dimension)
{
  std::map<int, int> sides;
  for (const int body : entities(dimension))
  {
    gmsh::vectorpair faces;
    gmsh::model::getBoundary({{dimension, body}}, faces, false, false);
    for (const auto &face : faces)
      ++sides[std::abs(face.second)];
    gmsh::model::mesh::getEmbedded(dimension, body, faces);
    for (const auto &[face_dimension, face] : faces)
      if (face_dimension == dimension - 1)
        sides[face] = 2;
  }
  return sides;
}

/// OpenCASCADE's box is tight for all but splines, and that of the nodes is a little too small.
Bounds tight_box(const Part &part, double scale)
{
  Bounds box = bounds_of(part.points);
  const Bounds wide = box_of(part.dimension, part.tag);
  const double most = 0.01 * box.diagonal();
  const double least = 2e-7 * scale + 1e-9 * box.diagonal(); // Its own tolerance.
  for (int d = 0; d < 3; ++d)
    for (const auto &[bound, wider] : {std::pair(&box.low[d], scale * wide.low[d]),
                                       std::pair(&box.high[d], scale * wide.high[d])})
      if (std::abs(wider - *bound) > least && std::abs(wider - *bound) < most)
        *bound = wider;
  return box;
}

/**
 * The nodes on a body's faces, and the vertices inside of it. Other nodes of a tangled cell may lie
 * beyond a face.
 */
std::vector<Position> points_of_body(const CurvedCells &mesh, int body)
{
  std::set<std::size_t> nodes;
  for (const Cell &cell : mesh.cells)
    for (std::size_t k = 0; cell.body == body && k < cell.nodes.size(); ++k)
      if (k < cell.shape->n_corners || mesh.homes[cell.nodes[k]].first < mesh.dimension)
        nodes.insert(cell.nodes[k]);
  std::vector<Position> points;
  points.reserve(nodes.size());
  for (const std::size_t node : nodes)
    points.push_back(mesh.places[node]);
  return points;
}

Part describe_part(const CurvedCells &mesh, int dimension, int tag, double scale)
{
  Part part{dimension, tag, tag, "", 0, {}, {}};
  std::pair<Position, double> heaviest{};
  for (const auto &point : quadrature(dimension, tag))
  {
    part.measure += point.second;
    heaviest = point.second > heaviest.second ? point : heaviest;
  }
  part.measure = exact_measure(dimension, tag).value_or(part.measure) * std::pow(scale, dimension);
  if (dimension == mesh.dimension)
  {
    part.points = points_of_body(mesh, tag);
    part.points.push_back(heaviest.first); // A small body has no vertex inside.
  }
  else
  {
    part.points = nodes_of(dimension, tag, true);
    gmsh::model::getType(dimension, tag, part.kind);
  }
  for (Position &point : part.points)
    point = scale * point;
  part.box = tight_box(part, scale);
  return part;
}
} // namespace

std::vector<Part> describe_parts(const CurvedCells &mesh, double scale, const Groups &groups,
                                 unsigned int n_coordinates)
{
  const int dimension = mesh.dimension;
  std::vector<Part> parts;
  for (const auto &[face, n_sides] : sides_of_faces(dimension))
    if (count_elements(dimension - 1, face) > 0)
    {
      Part &part = parts.emplace_back(describe_part(mesh, dimension - 1, face, scale));
      part.kind = (n_sides > 1 ? "inner " : "") + fold(part.kind);
    }
  for (const int body : entities(dimension))
    parts.push_back(describe_part(mesh, dimension, body, scale));
  for (Part &part : parts)
  {
    part.number += first_number(part.dimension, groups);
    part.n_coordinates = n_coordinates;
  }
  // A clamp may name a surface of a shell or one of its curves, so their numbers must differ.
  if (dimension < static_cast<int>(n_coordinates))
  {
    const int offset = round_number_above(parts.back().number);
    for (Part &part : parts)
      part.number += part.dimension < dimension ? 10 * offset : 0;
  }
  return parts;
}
} // namespace infgmres::cad
