// Which parts of a mesh lie on the declared surfaces.

#include "mesh/cells/blending.h"
#include "mesh/cells/steps.h"

#include <algorithm>

namespace infgmres
{
namespace
{
/// Whether the border is a piece of @p surface, and not a lid whose rim lies on it.
bool follows(const Surface &surface, const Border &border, const CoarseMesh &mesh,
             const Ancestry &ancestry)
{
  const auto is_on_it = [&](const Position &point) { return surface.holds(point); };
  std::vector<Position> x;
  Position middle{};
  for (const unsigned int c : border.face->corners)
  {
    const unsigned int v = mesh.cells[border.cell].vertices[c];
    if (ancestry.empty() ? !is_on_it(mesh.vertices[v])
                         : !std::all_of(ancestry[v].begin(), ancestry[v].end(), is_on_it))
      return false;
    middle = middle + 1.0 / static_cast<double>(border.face->corners.size()) *
                          x.emplace_back(mesh.vertices[v]);
  }
  const Position normal =
      x.size() == 2 ? cross(x[1] - x[0], {0, 0, 1}) : cross(x.back() - x[0], x[2] - x[1]);
  // The cosine between the normals is 0 for a lid, and near 1 for any usable piece.
  constexpr double least_alignment = 0.4;
  return std::abs(dot(normal, surface.radial(middle))) > least_alignment * length(normal);
}

bool has_two_faces_on_one_surface(const CoarseMesh::Cell &cell, const CoarseMesh &mesh)
{
  std::set<unsigned int> seen;
  for (const UnitCell::Part &face : cell.unit_cell().faces)
    if (const auto found = mesh.surfaces.find(cell.key(face));
        found != mesh.surfaces.end() && !seen.insert(found->second).second)
      return true;
  return false;
}

/// The patch that agrees with this one on the face opposite a @p corner of its simplex, and is
/// straight toward that corner.
std::shared_ptr<Patch> patch_of_face(const Patch &whole, unsigned int corner)
{
  const UnitCell &shape = whole.basis->unit_cell();
  std::vector<const UnitCell::Part *> kept;
  for (const UnitCell::Part &part : shape.parts)
    if (!part.holds(1U << corner))
      kept.push_back(&part);
  Patch result{whole.basis, {}};
  for (const Position &unit : whole.basis->points())
    result.bulges.push_back(blend(
        shape, kept, shape.dimension - 1, unit, [](const Position &) { return Position{}; },
        [&](std::size_t, const Position &foot, const Position &) { return whole.bulge(foot); }));
  return std::make_shared<Patch>(std::move(result));
}

/// Two faces of a simplex on one surface would meet at a straight angle, where its map is singular.
/// So such a cell is split about its center, and each part has one of them.
void split_simplices(const std::vector<Surface> &surfaces, CoarseMesh &mesh)
{
  for (std::size_t index = 0, n_cells = mesh.cells.size(); index < n_cells; ++index)
  {
    const CoarseMesh::Cell whole = mesh.cells[index];
    if (!whole.unit_cell().is_simplex() || !has_two_faces_on_one_surface(whole, mesh))
      continue;
    for (unsigned int c = 0; c < whole.n_corners(); ++c)
    {
      CoarseMesh::Cell &piece = c == 0 ? mesh.cells[index] : mesh.cells.emplace_back(whole);
      piece.vertices[c] = mesh.vertices.size();
      if (whole.patch)
        piece.patch = patch_of_face(*whole.patch, c);
    }
    mesh.vertices.push_back(
        CellMap(mesh, whole, surfaces).place(whole.unit_cell().interior().middle));
  }
}
} // namespace

void attach(const std::vector<Surface> &surfaces, const Ancestry &ancestry, CoarseMesh &mesh)
{
  std::map<unsigned int, unsigned int> surface_of_vertex;
  std::vector<bool> is_used(surfaces.size());
  for (const Border &border : find_borders(mesh))
  {
    const auto surface =
        std::find_if(surfaces.begin(), surfaces.end(),
                     [&](const Surface &one) { return follows(one, border, mesh, ancestry); });
    if (surface == surfaces.end())
      continue;
    const unsigned int index = surface - surfaces.begin();
    is_used[index] = true;
    const CoarseMesh::Cell &cell = mesh.cells[border.cell];
    for (const UnitCell::Part &part : cell.unit_cell().parts)
      if (border.face->holds(part.corner_set))
        (part.dimension == 0 ? surface_of_vertex[cell.vertices[part.corners[0]]]
                             : mesh.surfaces[cell.key(part)]) = index;
  }

  for (std::size_t s = 0; s < surfaces.size(); ++s)
    if (!is_used[s])
      throw InputError("has no boundary or interface on " + quote(surfaces[s].setting().text()) +
                       ". Check its center and radius in 'Curved surfaces'.");
  for (const auto &[vertex, surface] : surface_of_vertex)
    mesh.vertices[vertex] = surfaces[surface].project(mesh.vertices[vertex]);
  split_simplices(surfaces, mesh);
  mesh.report.order = 0;
}
} // namespace infgmres
