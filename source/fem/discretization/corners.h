#pragma once

#include "fem/adaptivity/enrichment.h"
#include "fem/discretization/distributed_mesh.h"

namespace infgmres
{
struct DomainCorners
{
  /// The vertices of a 2D mesh, or the edges of a 3D one.
  std::map<UnitCell::Part::Key, Corner> ridges;
  /// For each vertex, the sharpest that it lies on.
  std::vector<Corner> at_vertices;

  template <typename Cell>
  Corner at(const Cell &cell) const
  {
    Corner sharpest = Corner::none;
    for (const unsigned int v : cell->vertex_indices())
      sharpest = std::max(sharpest, at_vertices[cell->vertex_index(v)]);
    return sharpest;
  }
};

/// Those of a mesh that this rank sees whole.
template <int dim>
DomainCorners find_corners(const DistributedMesh<dim> &mesh);
} // namespace infgmres
