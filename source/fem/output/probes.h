#pragma once

#include "fem/output/locations.h"
#include "fem/output/observables.h"

// Both functions are collective.
namespace infgmres
{
/// The weights of the unknowns, with a column for each point and component. All ranks get all.
std::vector<Entry> weights_at(const FieldMesh &mesh, const std::vector<Location> &locations,
                              std::size_t n_points, const Communicator &ranks);

/// The functionals that give each component of u at each of the @p points, and then for each point
/// those of the derived fields. One whose field does not live there has no terms. Throws an
/// InputError if a point is outside the domain.
Observables probes_at(const FieldMesh &mesh, const std::vector<Setting> &points,
                      const Context &context);
} // namespace infgmres
