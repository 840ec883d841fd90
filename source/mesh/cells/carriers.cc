#include "mesh/cells/steps.h"
#include "mesh/position.h"

#include <infgmres/base/errors.h>

namespace infgmres
{
void add_carrier(const CoarseMesh::Cell &face, CoarseMesh &mesh)
{
  const unsigned int n = face.n_corners();
  std::vector<Position> x;
  for (unsigned int c = 0; c < n; ++c)
    x.push_back(mesh.vertices[face.vertices[c]]);
  const Position normal = n == 2   ? cross({0, 0, 1}, x[1] - x[0])
                          : n == 3 ? cross(x[1] - x[0], x[2] - x[0])
                                   : cross(x[3] - x[0], x[2] - x[1]);
  const double height = bounds_of(x).diagonal() / 2;
  if (!(length(normal) > 1e-12 * std::pow(height, mesh.dimension - 1)))
    throw InputError("has a face of no size at " + text_of(x[0], mesh.dimension) +
                     ". Mesh that part again.");

  CoarseMesh::Cell carrier{shape_with(mesh.dimension, 2 * n).value(), face.vertices, carrier_id};
  for (unsigned int c = 0; c < n; ++c)
  {
    carrier.vertices[n + c] = mesh.vertices.size();
    mesh.vertices.push_back(x[c] - height / length(normal) * normal);
  }
  if (face.patch)
  {
    carrier.patch = std::make_shared<Patch>(
        Patch{&evenly_spaced(carrier.shape, face.patch->basis->degree()), {}});
    for (Position unit : carrier.patch->basis->points())
    {
      unit[mesh.dimension - 1] = 0;
      carrier.patch->bulges.push_back(face.patch->bulge(unit));
    }
  }
  mesh.cells.push_back(carrier);
}
} // namespace infgmres
