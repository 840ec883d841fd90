#pragma once

#include "fem/adaptivity/enrichment.h"
#include "fem/boundary/waves.h"

// What the waves, the sources and the probes of a form ask of each cell.
namespace infgmres
{
/// This rank's cells as they are. Collective.
template <int dim>
std::vector<PlannedCell> planned_cells(const FormContents<dim> &form, const FieldMesh &mesh);

/**
 * The size at each point that lets a new mesh of this @p degree resolve the waves to the @p
 * tolerance, or null if the present @p mesh is fine enough. Without a degree, it is the best one.
 * Collective.
 */
template <int dim>
std::function<double(const Position &)>
cell_sizes(const FormContents<dim> &form, const FieldMesh &mesh, std::optional<unsigned int> degree,
           double tolerance);
} // namespace infgmres
