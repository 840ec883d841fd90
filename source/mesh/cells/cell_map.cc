// The map of a cell starts from that of the file. Edges on a declared surface are then projected
// onto it, and so are faces. So cells of any level of refinement follow the surface exactly.

#include "mesh/cells/blending.h"
#include "mesh/coarse_mesh.h"

#include <algorithm>

namespace infgmres
{
namespace
{
struct BentCell
{
  BentCell(const CoarseMesh &mesh, const CoarseMesh::Cell &cell,
           const std::vector<Surface> &declared)
      : shape(cell.unit_cell()), patch(cell.patch)
  {
    for (unsigned int c = 0; c < shape.corners.size(); ++c)
    {
      corners[c] = mesh.vertices[cell.vertices[c]];
      if (patch)
        corners[c] = corners[c] - patch->bulge(anchors[c] = cell.anchor(c));
    }
    for (const UnitCell::Part &part : shape.parts)
      if (!mesh.surfaces.empty() && part.dimension > 0 && part.dimension < shape.dimension)
        if (const auto found = mesh.surfaces.find(cell.key(part)); found != mesh.surfaces.end())
        {
          attached.push_back(&part);
          surfaces.push_back(declared[found->second]);
        }
  }

  Position as_in_file(const Position &unit) const
  {
    const std::array<double, 8> weights = shape.weights(unit);
    const auto mean_of = [&](const std::array<Position, 8> &points)
    {
      Position sum{};
      for (std::size_t c = 0; c < shape.corners.size(); ++c)
        sum = sum + weights[c] * points[c];
      return sum;
    };
    return patch ? mean_of(corners) + patch->bulge(mean_of(anchors)) : mean_of(corners);
  }

  Position place(const Position &unit) const
  {
    return blend(
        shape, attached, attached.empty() ? 0 : shape.dimension - 1, unit,
        [&](const Position &point) { return as_in_file(point); },
        [&](std::size_t k, const Position &, const Position &point)
        { return surfaces[k].project(point); });
  }

  const UnitCell &shape;
  std::shared_ptr<const Patch> patch;
  /// Without their bulges.
  std::array<Position, 8> corners{};
  std::array<Position, 8> anchors{};
  std::vector<const UnitCell::Part *> attached;
  std::vector<Surface> surfaces;
};
} // namespace

Position CoarseMesh::Cell::anchor(unsigned int corner) const
{
  const std::vector<UnitCell::Part> &parts = patch->basis->unit_cell().parts;
  return std::find_if(parts.begin(), parts.end(),
                      [&](const UnitCell::Part &part) { return part.holds(anchors[corner]); })
      ->middle;
}

CoarseMesh::Cell CoarseMesh::Cell::turned(const std::array<unsigned int, 8> &order) const
{
  Cell result = *this;
  for (unsigned int c = 0; c < n_corners(); ++c)
    if (order[c] != vertices[c])
    {
      result.vertices[c] = order[c];
      result.anchors[c] =
          anchors.at(std::find(vertices.begin(), vertices.end(), order[c]) - vertices.begin());
    }
  return result;
}

CellMap::CellMap(const CoarseMesh &mesh, const CoarseMesh::Cell &cell,
                 const std::vector<Surface> &surfaces)
{
  const auto bent = std::make_shared<const BentCell>(mesh, cell, surfaces);
  is_straight = !bent->patch && bent->attached.empty();
  place = [bent](const Position &unit) { return bent->place(unit); };
}
} // namespace infgmres
