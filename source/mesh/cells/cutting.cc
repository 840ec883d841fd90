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

    // The faces of a cube come in pairs, of which the first lies in the face of its parent.
    auto own_face = cube.unit_cell().faces.begin();
    for (const UnitCell::Part &face : parent.unit_cell().faces)
      if (face.holds(1U << corner))
      {
        if (const auto id = whole.boundary_ids.find(parent.key(face));
            id != whole.boundary_ids.end())
          boundary_ids[cube.key(*own_face)] = id->second;
        own_face += 2;
      }
  }

  std::vector<Position> vertices;
  std::vector<CoarseMesh::Cell> cells;
  std::map<CoarseMesh::Key, unsigned int> boundary_ids;
  Ancestry ancestry;

private:
  /// Sorted vertices of the whole mesh, filled up with the largest number there is.
  using Parents = std::array<unsigned int, 8>;
  static constexpr unsigned int none = ~0U;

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
  return std::move(cutter.ancestry);
}
} // namespace infgmres
