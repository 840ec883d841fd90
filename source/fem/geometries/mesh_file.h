#pragma once

#include "mesh/coarse_mesh.h"

#include <infgmres/fem/geometry.h>

namespace infgmres
{
/// A geometry that can cut its cells into cubes, or leave them as they are.
template <int dim>
class FileGeometry : public Geometry<dim>
{
public:
  /// Like create(), but @p triangulation may be a serial one. Collective on @p communicator.
  virtual Domain read(dealii::Triangulation<dim> &triangulation, Cells cells,
                      const std::vector<Setting> &slits, const Communicator &communicator,
                      MeshReport &report) const = 0;

  Domain create(dealii::Triangulation<dim> &triangulation) const final
  {
    MeshReport unused;
    return read(triangulation, Cells::cut, {}, Communicator(triangulation.get_communicator()),
                unused);
  }
};
} // namespace infgmres
