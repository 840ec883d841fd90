// From cells of any shape but pyramids to cubes.

#include "mesh/cells/steps.h"
#include "mesh/position.h"

#include <boost/container_hash/hash.hpp>

#include <algorithm>
#include <unordered_map>

namespace infgmres
{
namespace
{
/// The cube at a corner has one face in each face of the cell that meets there. Each of its
/// vertices is the middle of some corners.
std::array<unsigned char, 8> anchors_at(unsigned int corner, const UnitCell &shape)
{
  std::array<unsigned char, 8> anchors{static_cast<unsigned char>(shape.interior().corner_set)};
  unsigned int count = 1;
  for (const UnitCell::Part &face : shape.faces)
    if (face.holds(1U << corner))
    {
      for (unsigned int c = 0; c < count; ++c)
      {
        anchors[c + count] = anchors[c];
        anchors[c] &= face.corner_set;
      }
      count *= 2;
    }
  return anchors;
}

class Cutter
{
public:
  using PartIds = std::map<CoarseMesh::Key, unsigned int>;

  explicit Cutter(const CoarseMesh &whole) : whole(whole) {}

  void add_cube(const CoarseMesh::Cell &parent, unsigned int corner)
  {
    CoarseMesh::Cell cube = parent;
    cube.shape = whole.dimension == 2 ? Shape::quadrilateral : Shape::hexahedron;
    cube.anchors = anchors_at(corner, parent.unit_cell());
    for (unsigned int c = 0; c < cube.n_corners(); ++c)
    {
      const unsigned int v = cube.vertices[c] = add_vertex(parent, cube.anchors[c]);
      if (cube.patch)
        vertices[v] = middle_of(ancestry[v]) + cube.patch->bulge(cube.anchor(c));
    }
    cells.push_back(cube);

    for (const UnitCell::Part &part : parent.unit_cell().parts)
      if (part.holds(1U << corner) && part.dimension + 1 == whole.dimension)
        inherit(whole.boundary_ids, parent, part, cube, boundary_ids);
      else if (part.holds(1U << corner) && part.dimension + 2 == whole.dimension)
        inherit(whole.edge_ids, parent, part, cube, edge_ids);
  }

  std::vector<Position> vertices;
  std::vector<CoarseMesh::Cell> cells;
  PartIds boundary_ids;
  PartIds edge_ids;
  Ancestry ancestry;

private:
  /// Sorted vertices of the whole mesh, filled up with the largest number there is.
  using Parents = std::array<unsigned int, 8>;
  static constexpr unsigned int none = ~0U;

  /// Give the id of a @p part of the @p parent to the piece of it that the @p cube has.
  static void inherit(const PartIds &ids, const CoarseMesh::Cell &parent,
                      const UnitCell::Part &part, const CoarseMesh::Cell &cube, PartIds &own)
  {
    const auto id = ids.find(parent.key(part));
    if (id == ids.end())
      return;
    CoarseMesh::Key key{none, none, none, none};
    for (unsigned int c = 0, count = 0; c < cube.n_corners(); ++c)
      if (part.holds(cube.anchors[c]))
        key.at(count++) = cube.vertices[c];
    std::sort(key.begin(), key.end());
    own[key] = id->second;
  }

  static Position middle_of(const std::vector<Position> &points)
  {
    Position sum{};
    for (const Position &point : points)
      sum = sum + point;
    return 1.0 / static_cast<double>(points.size()) * sum;
  }

  unsigned int add_vertex(const CoarseMesh::Cell &parent, UnitCell::Corners corners)
  {
    Parents parents;
    for (unsigned int c = 0; c < parents.size(); ++c)
      parents[c] = (corners >> c) % 2 == 1 ? parent.vertices[c] : none;
    std::sort(parents.begin(), parents.end());
    const auto [vertex, is_new] = numbers.try_emplace(parents, vertices.size());
    if (is_new)
    {
      std::vector<Position> &ancestors = ancestry.emplace_back();
      for (const unsigned int v : parents)
        if (v != none)
          ancestors.push_back(whole.vertices[v]);
      vertices.push_back(middle_of(ancestors));
    }
    return vertex->second;
  }

  const CoarseMesh &whole;
  std::unordered_map<Parents, unsigned int, boost::hash<Parents>> numbers;
};
} // namespace

Ancestry cut_into_cubes(CoarseMesh &mesh)
{
  Cutter cutter(mesh);
  bool are_simplices = true;
  for (const CoarseMesh::Cell &cell : mesh.cells)
  {
    if (cell.shape == Shape::pyramid)
      throw InputError(
          "has pyramids, which cannot be cut into hexahedra. Set 'Cells = as given' in "
          "the subsection 'Discretization'.");
    are_simplices = are_simplices && cell.unit_cell().is_simplex();
    for (unsigned int corner = 0; corner < cell.n_corners(); ++corner)
      cutter.add_cube(cell, corner);
  }
  // Cutting has put a vertex into the middle of each part.
  for (std::size_t v = 0; are_simplices && v < cutter.ancestry.size(); ++v)
    ++mesh.report.uncut_counts[cutter.ancestry[v].size() - 1];
  mesh.vertices = std::move(cutter.vertices);
  mesh.cells = std::move(cutter.cells);
  mesh.boundary_ids = std::move(cutter.boundary_ids);
  mesh.edge_ids = std::move(cutter.edge_ids);
  return std::move(cutter.ancestry);
}
} // namespace infgmres
