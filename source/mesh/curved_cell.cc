#include "mesh/curved_cell.h"

#include "mesh/position.h"

#include <algorithm>

namespace infgmres
{
namespace
{
/// Whether the face is a piece of @p surface, and not a lid whose rim lies on it.
bool follows(const Surface &surface, const CubePart &face, const unsigned int *vertices,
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
      x.size() == 2 ? cross(x[1] - x[0], {0, 0, 1}) : cross(x[3] - x[0], x[2] - x[1]);
  return std::abs(dot(normal, surface.radial(middle))) > 0.4 * length(normal);
}

/// Call visit(face, the vertices of its cell) for each face on the boundary or between materials.
template <typename Visit>
void for_each_outer_face(const CoarseMesh &mesh, const Visit &visit)
{
  std::map<std::pair<CoarseMesh::Diagonal, unsigned int>, std::pair<const CubePart *, std::size_t>>
      unmatched;
  for (std::size_t cell = 0; cell < mesh.materials.size(); ++cell)
    for (const CubePart &part : CubePart::all(mesh.dimension))
      if (part.dimension + 1 == mesh.dimension)
        if (const auto [place, is_new] = unmatched.try_emplace(
                {part.diagonal(mesh.corners(cell)), mesh.materials[cell]}, &part, cell);
            !is_new)
          unmatched.erase(place);
  for (const auto &[key, face] : unmatched)
    visit(*face.first, mesh.corners(face.second));
}
} // namespace

void attach(const std::vector<Surface> &surfaces, const Ancestry &ancestry, CoarseMesh &mesh)
{
  if (surfaces.empty())
    return;
  std::map<unsigned int, unsigned int> surface_of_vertex;
  std::vector<bool> is_used(surfaces.size());
  for_each_outer_face(mesh,
                      [&](const CubePart &face, const unsigned int *vertices)
                      {
                        const auto surface =
                            std::find_if(surfaces.begin(), surfaces.end(),
                                         [&](const Surface &one)
                                         { return follows(one, face, vertices, mesh, ancestry); });
                        if (surface == surfaces.end())
                          return;
                        const unsigned int index = surface - surfaces.begin();
                        is_used[index] = true;
                        for (const CubePart &part : CubePart::all(mesh.dimension))
                          if (std::includes(face.corners.begin(), face.corners.end(),
                                            part.corners.begin(), part.corners.end()))
                            (part.dimension == 0 ? surface_of_vertex[vertices[part.corners[0]]]
                                                 : mesh.surfaces[part.diagonal(vertices)]) = index;
                      });

  for (std::size_t s = 0; s < surfaces.size(); ++s)
    if (!is_used[s])
      throw InputError("has no boundary or interface on " + quote(surfaces[s].setting().text()) +
                       ". Check its center and radius in 'Curved surfaces'.");
  for (const auto &[vertex, surface] : surface_of_vertex)
    mesh.vertices[vertex] = surfaces[surface].project(mesh.vertices[vertex]);
}

CurvedCell::CurvedCell(const CoarseMesh &mesh, const unsigned int *vertices,
                       const std::vector<Surface> &surfaces)
    : dimension(mesh.dimension)
{
  for (unsigned int c = 0; c < mesh.n_corners(); ++c)
    corners[c] = mesh.vertices[vertices[c]];
  for (const CubePart &part : CubePart::all(dimension))
  {
    const CoarseMesh::Diagonal diagonal = part.diagonal(vertices);
    if (const auto found = mesh.bulges.find(diagonal); found != mesh.bulges.end())
      bulges.emplace_back(&part, found->second);
    if (const auto found = mesh.surfaces.find(diagonal); found != mesh.surfaces.end())
      attachments.emplace_back(&part, surfaces[found->second]);
  }
}

Position CurvedCell::place(const Position &unit, unsigned int part_dimension) const
{
  Position point{};
  if (part_dimension == 0)
  {
    const std::array<double, 8> weights = corner_weights(unit, dimension);
    for (unsigned int c = 0; c < 1U << dimension; ++c)
      point = point + weights[c] * corners[c];
    for (const auto &[part, bulge] : bulges)
    {
      double weight = 1;
      for (unsigned int d = 0; d < dimension; ++d)
      {
        const double s = part->middle[d] == 0 ? 1 - unit[d] : unit[d];
        weight *= part->middle[d] == 0.5 ? 4 * s * (1 - s) : s * (2 * s - 1);
      }
      point = point + weight * bulge;
    }
    return point;
  }

  point = place(unit, part_dimension - 1);
  for (const auto &[part, surface] : attachments)
  {
    double weight = part->dimension == part_dimension ? 1 : 0;
    Position foot = unit;
    for (unsigned int d = 0; d < dimension; ++d)
      if (part->middle[d] != 0.5)
      {
        weight *= part->middle[d] == 0 ? 1 - unit[d] : unit[d];
        foot[d] = part->middle[d];
      }
    if (weight == 0)
      continue;
    const Position before = place(foot, part_dimension - 1);
    point = point + weight * (surface.project(before) - before);
  }
  return point;
}
} // namespace infgmres
