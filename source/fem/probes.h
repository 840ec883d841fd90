#pragma once

#include "algebra/matrices/sparse.h"
#include "fem/cell_mesh.h"
#include "formula/context.h"

namespace infgmres
{
/**
 * The entries of the matrix C for which Cᵀ x holds the components of u at each of the @p points, on
 * every rank. Throws an InputError if a point is outside the domain.
 */
std::vector<Entry> probe_entries(const CellMesh &mesh, const std::vector<Setting> &points,
                                 const Context &context);
} // namespace infgmres
