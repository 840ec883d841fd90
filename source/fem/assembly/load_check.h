#pragma once

#include "fem/assembly/sites.h"

namespace infgmres
{
/**
 * Whether the quadrature sees a load as it is. The sites that carry most of it, by their @p masses,
 * are integrated again with a far finer rule. If that changes the load at this @p value much, this
 * returns where. Collective.
 */
/// For each kind of cell, @p in_use has another whose rule has served, or null.
template <int dim>
std::optional<Position> find_unresolved_load(const Space<dim> &space, const Sites<dim> &sites,
                                             const std::vector<const CellKind<dim> *> &in_use,
                                             const Formula &load, const SweepPoint &value,
                                             const std::vector<double> &masses);
} // namespace infgmres
