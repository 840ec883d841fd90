#pragma once

#include "mesh/coarse_mesh.h"

#include <infgmres/fem/geometry.h>

namespace infgmres
{
/// Fill the empty @p triangulation with the cells of @p mesh, in their order, and label its faces.
/// The @p surfaces are those that the mesh was read with. An InputError blames the @p file.
template <int dim>
Domain triangulate(const CoarseMesh &mesh, const std::vector<Surface> &surfaces,
                   const Setting &file, dealii::Triangulation<dim> &triangulation);
} // namespace infgmres
