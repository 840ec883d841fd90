#include "fem/discretization/corners.h"

namespace infgmres
{
namespace
{
/// What meets at a vertex in 2D, or at an edge in 3D.
struct Ridge
{
  Corner corner() const
  {
    constexpr double slack = 20 * M_PI / 180;
    double sum = 0;
    bool has_kink = boundaries.size() > 1;
    for (const auto &[region, angle] : angles)
    {
      sum += angle;
      has_kink = has_kink || std::abs(angle - M_PI) > slack;
    }
    return !boundaries.empty() && sum > M_PI + slack ? Corner::reentrant
           : has_kink                                ? Corner::kink
                                                     : Corner::none;
  }

  Ids boundaries;
  /// That each region fills.
  std::map<unsigned int, double> angles;
};

/// Call visit(cell, ridge, key) for each ridge of each cell.
template <int dim, typename Visit>
void for_each_ridge(const dealii::Triangulation<dim> &mesh, const Visit &visit)
{
  for (const auto &cell : mesh.active_cell_iterators())
  {
    std::array<unsigned int, 8> vertices{};
    for (const unsigned int v : cell->vertex_indices())
      vertices[v] = cell->vertex_index(v);
    for (const UnitCell::Part &part : UnitCell::of(shape_of(cell)).parts)
      if (part.dimension + 2 == dim)
        visit(cell, part, part.key(vertices.data()));
  }
}

std::vector<unsigned int> faces_at(const UnitCell::Part &ridge, Shape shape)
{
  std::vector<unsigned int> faces;
  for (unsigned int face = 0; face < UnitCell::of(shape).faces.size(); ++face)
    if (UnitCell::of(shape).faces[face].holds(ridge.corner_set))
      faces.push_back(face);
  return faces;
}
} // namespace

template <int dim>
DomainCorners find_corners(const DistributedMesh<dim> &mesh)
{
  std::map<UnitCell::Part::Key, Ridge> ridges;
  for_each_ridge(mesh.triangulation(),
                 [&](const auto &cell, const UnitCell::Part &part, const UnitCell::Part::Key &key)
                 {
                   for (const unsigned int face : faces_at(part, shape_of(cell)))
                     if (cell->at_boundary(face))
                       ridges[key].boundaries.insert(cell->face(face)->boundary_id());
                     else if (cell->neighbor(face)->material_id() != cell->material_id())
                       ridges.try_emplace(key);
                 });
  std::optional<std::pair<unsigned int, CellGeometry>> latest;
  for_each_ridge(mesh.triangulation(),
                 [&](const auto &cell, const UnitCell::Part &part, const UnitCell::Part::Key &key)
                 {
                   if (ridges.count(key) == 0)
                     return;
                   if (!latest || latest->first != cell->active_cell_index())
                     latest.emplace(cell->active_cell_index(), mesh.geometry(cell));
                   const CellGeometry &geometry = latest->second;
                   const std::vector<unsigned int> faces = faces_at(part, shape_of(cell));
                   const double cosine = -dot(geometry.normal(part.middle, faces[0]),
                                              geometry.normal(part.middle, faces[1]));
                   ridges[key].angles[cell->material_id()] +=
                       std::acos(std::clamp(cosine, -1.0, 1.0));
                 });
  DomainCorners corners{{}, std::vector<Corner>(mesh.triangulation().n_vertices())};
  for (const auto &[key, ridge] : ridges)
    for (int end = 0; end < dim - 1 && ridge.corner() != Corner::none; ++end)
    {
      Corner &own = corners.at_vertices[key[end]];
      own = std::max(own, corners.ridges[key] = ridge.corner());
    }
  return corners;
}

template DomainCorners find_corners(const DistributedMesh<1> &);
template DomainCorners find_corners(const DistributedMesh<2> &);
template DomainCorners find_corners(const DistributedMesh<3> &);
} // namespace infgmres
