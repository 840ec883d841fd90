#pragma once

#include "postprocess/quantities.h"

namespace infgmres
{
/// Add the @p components of a vector or a stress. Each is checked against the size of the whole,
/// since one that vanishes by symmetry has no digits of its own.
void add_vector(const std::vector<Quantity> &components, const Quantities::Group &group,
                Quantities &quantities);

/// Add the derived fields at the @p probes, as probes_at() has them, and what follows from those.
void add_derived_quantities(const Problem &problem, const std::vector<Functional> &probes,
                            std::size_t n_points, bool with_intensity, Quantities &quantities);
} // namespace infgmres
