#pragma once

#include "fem/assembly/sites.h"

namespace infgmres
{
/**
 * Whether the quadrature sees a load as it is. The sites that carry most of it, by their @p masses,
 * are integrated again with a far finer rule. If that changes the load at this @p value much, this
 * returns where. Collective.
 */
template <int dim>
std::optional<Position> find_unresolved_load(const Space<dim> &space, const Sites<dim> &sites,
                                             const Formula &load, const SweepPoint &value,
                                             const std::vector<double> &masses);
} // namespace infgmres
