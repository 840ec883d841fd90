#include "mesh/cells/steps.h"
#include "mesh/position.h"

#include <algorithm>

namespace infgmres
{
namespace
{
/// Whether the Jacobian is not negative at the corners, and for a curved cell in between.
bool is_positive(const CoarseMesh::Cell &cell, const CellMap &map)
{
  const UnitCell &shape = cell.unit_cell();
  const bool is_linear_along_axes = map.is_straight && cell.shape != Shape::pyramid;
  // Two faces on one surface meet at a straight angle, so stay a little inside of it.
  const double inset = is_linear_along_axes ? 0 : shape.is_simplex() ? 1e-3 : 0.04;
  const double step = is_linear_along_axes ? 1 : 1e-4;
  double lowest = std::numeric_limits<double>::infinity();
  double highest = -lowest;
  const auto look_near = [&](const Position &point)
  {
    const Position unit = (1 - inset) * point + inset * shape.interior().middle;
    const Position here = map.place(unit);
    Jacobian jacobian;
    for (unsigned int d = 0; d < shape.dimension; ++d)
    {
      Position ahead = unit;
      ahead[d] += step;
      jacobian.columns[d] = map.place(ahead) - here;
    }
    lowest = std::min(lowest, jacobian.determinant());
    highest = std::max(highest, jacobian.determinant());
  };
  for (const UnitCell::Part &part : shape.parts)
    if (part.dimension == 0 || !map.is_straight)
      look_near(part.middle);
  if (cell.patch && cell.patch->basis->degree() > 2)
    for (const Position &point : evenly_spaced(cell.shape, 4).points())
      look_near(point);
  return highest > 0 && lowest > -1e-8 * highest;
}

/// Exchange the corners 0 and 1, and the ends of the edges that are parallel to theirs.
void mirror(CoarseMesh::Cell &cell)
{
  const unsigned int stride = cell.unit_cell().is_simplex() ? 4
                              : cell.shape == Shape::prism  ? 3
                                                            : 2;
  for (unsigned int c = 0; c + 1 < cell.n_corners(); c += stride)
  {
    std::swap(cell.vertices[c], cell.vertices[c + 1]);
    std::swap(cell.anchors[c], cell.anchors[c + 1]);
  }
}
} // namespace

bool orient(CoarseMesh &mesh, const std::vector<Surface> &surfaces)
{
  bool has_mirrored = false;
  for (CoarseMesh::Cell &cell : mesh.cells)
  {
    if (is_positive(cell, {mesh, cell, surfaces}))
      continue;
    mirror(cell);
    has_mirrored = true;
    if (const CellMap mirrored(mesh, cell, surfaces); !is_positive(cell, mirrored))
      throw InputError("has a tangled or flat cell with a corner at " +
                       text_of(mesh.vertices[cell.vertices[0]], mesh.dimension) +
                       (mirrored.is_straight
                            ? ". Mesh that part again."
                            : ", where it is curved. Mesh that part more finely, or for second "
                              "order and above in Gmsh set Mesh.HighOrderOptimize = 1."));
  }
  return has_mirrored;
}
} // namespace infgmres
