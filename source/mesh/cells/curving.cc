// Which parts of a mesh are curved, and the maps of its cells.

#include "mesh/cells/curved_cube.h"
#include "mesh/cells/curved_simplex.h"
#include "mesh/position.h"

#include <algorithm>

namespace infgmres
{
namespace
{
/// Whether the face is a piece of @p surface, and not a lid whose rim lies on it.
bool follows(const Surface &surface, const CellPart &face, const unsigned int *vertices,
             const CoarseMesh &mesh, const Ancestry &ancestry)
{
  std::vector<Position> x;
  Position middle{};
  for (const unsigned int c : face.corners)
  {
    const std::vector<Position> &ancestors = ancestry[vertices[c]];
    if (!std::all_of(ancestors.begin(), ancestors.end(),
                     [&](const Position &point) { return surface.holds(point); }))
      return false;
    middle = middle + 1.0 / static_cast<double>(face.corners.size()) *
                          x.emplace_back(mesh.vertices[vertices[c]]);
  }
  const Position normal =
      x.size() == 2 ? cross(x[1] - x[0], {0, 0, 1}) : cross(x.back() - x[0], x[2] - x[1]);
  // The cosine between the normals is 0 for a lid, and near 1 for any usable piece.
  constexpr double least_alignment = 0.4;
  return std::abs(dot(normal, surface.radial(middle))) > least_alignment * length(normal);
}

/// Call visit(face, the vertices of its cell) for each face on the boundary, between materials or
/// in a group.
template <typename Visit>
void for_each_outer_face(const CoarseMesh &mesh, const Visit &visit)
{
  std::map<std::pair<CellPart::Key, unsigned int>, std::pair<const CellPart *, std::size_t>>
      unmatched;
  for (std::size_t cell = 0; cell < mesh.materials.size(); ++cell)
    for (const CellPart &part : mesh.parts())
      if (part.dimension + 1 == mesh.dimension)
        if (const auto [place, is_new] = unmatched.try_emplace(
                {part.key(mesh.corners(cell)), mesh.materials[cell]}, &part, cell);
            !is_new && mesh.boundary_ids.count(place->first.first) == 0)
          unmatched.erase(place);
  for (const auto &[key, face] : unmatched)
    visit(*face.first, mesh.corners(face.second));
}

/// Two faces of a simplex on one surface would meet at a straight angle, where its map is singular.
/// So such a cell is split about its center, and each part has one of them.
void split_cells_with_two_curved_faces(const std::vector<Surface> &surfaces, CoarseMesh &mesh)
{
  const unsigned int n_corners = mesh.n_corners();
  for (std::size_t cell = 0, n_cells = mesh.materials.size(); cell < n_cells; ++cell)
  {
    std::set<unsigned int> seen;
    const std::vector<unsigned int> corners(mesh.corners(cell), mesh.corners(cell) + n_corners);
    const auto is_second = [&](const CellPart &part)
    {
      const auto found = part.dimension + 1 == mesh.dimension
                             ? mesh.surfaces.find(part.key(corners.data()))
                             : mesh.surfaces.end();
      return found != mesh.surfaces.end() && !seen.insert(found->second).second;
    };
    if (std::none_of(mesh.parts().begin(), mesh.parts().end(), is_second))
      continue;

    const Position center = CellMap(mesh, corners.data(), surfaces)
                                .place(CellPart::interior(mesh.dimension, true).middle);
    for (unsigned int c = 1; c < n_corners; ++c)
    {
      mesh.cells.insert(mesh.cells.end(), corners.begin(), corners.end());
      mesh.cells[mesh.cells.size() - n_corners + c] = mesh.vertices.size();
      mesh.materials.push_back(mesh.materials[cell]);
    }
    mesh.cells[cell * n_corners] = mesh.vertices.size();
    mesh.vertices.push_back(center);
  }
}
} // namespace

void attach(const std::vector<Surface> &surfaces, const Ancestry &ancestry, CoarseMesh &mesh)
{
  if (surfaces.empty())
    return;
  std::map<unsigned int, unsigned int> surface_of_vertex;
  std::vector<bool> is_used(surfaces.size());
  for_each_outer_face(mesh,
                      [&](const CellPart &face, const unsigned int *vertices)
                      {
                        const auto surface =
                            std::find_if(surfaces.begin(), surfaces.end(),
                                         [&](const Surface &one)
                                         { return follows(one, face, vertices, mesh, ancestry); });
                        if (surface == surfaces.end())
                          return;
                        const unsigned int index = surface - surfaces.begin();
                        is_used[index] = true;
                        for (const CellPart &part : mesh.parts())
                          if (std::includes(face.corners.begin(), face.corners.end(),
                                            part.corners.begin(), part.corners.end()))
                            (part.dimension == 0 ? surface_of_vertex[vertices[part.corners[0]]]
                                                 : mesh.surfaces[part.key(vertices)]) = index;
                      });

  for (std::size_t s = 0; s < surfaces.size(); ++s)
    if (!is_used[s])
      throw InputError("has no boundary or interface on " + quote(surfaces[s].setting().text()) +
                       ". Check its center and radius in 'Curved surfaces'.");
  for (const auto &[vertex, surface] : surface_of_vertex)
    mesh.vertices[vertex] = surfaces[surface].project(mesh.vertices[vertex]);
  if (mesh.is_simplex)
    split_cells_with_two_curved_faces(surfaces, mesh);
}

Bends::Bends(const CoarseMesh &mesh, const unsigned int *vertices,
             const std::vector<Surface> &surfaces)
    : dimension(mesh.dimension)
{
  for (unsigned int c = 0; c < mesh.n_corners(); ++c)
    corners[c] = mesh.vertices[vertices[c]];
  for (const CellPart &part : mesh.parts())
  {
    if (mesh.is_simplex && part.dimension == dimension)
      continue;
    const CellPart::Key key = part.key(vertices);
    if (const auto found = mesh.bulges.find(key); found != mesh.bulges.end())
      bulges.emplace_back(&part, found->second);
    if (const auto found = mesh.surfaces.find(key); found != mesh.surfaces.end())
      attachments.emplace_back(&part, surfaces[found->second]);
  }
}

CellMap::CellMap(const CoarseMesh &mesh, const unsigned int *vertices,
                 const std::vector<Surface> &surfaces)
{
  Bends bends(mesh, vertices, surfaces);
  is_straight = bends.is_empty();
  if (mesh.is_simplex)
    place = CurvedSimplex(std::move(bends));
  else
    place = CurvedCube(std::move(bends));
}
} // namespace infgmres
