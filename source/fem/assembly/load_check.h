#pragma once

#include "fem/assembly/sites.h"

#include <infgmres/fem/coefficient.h>

namespace infgmres
{
/**
 * Whether the quadrature sees a load as it is. The sites that carry most of it, by their @p masses,
 * are integrated again with a far finer rule. If that changes the load at this @p value much, this
 * returns where. For each kind of cell, @p in_use has another whose rule has served, or null.
 * Collective.
 */
template <int dim>
std::optional<Position> find_unresolved_load(const Space<dim> &space, const Sites<dim> &sites,
                                             const std::vector<const CellKind<dim> *> &in_use,
                                             const Formula &load, const SweepPoint &value,
                                             const std::vector<double> &masses);

/// Which of this rank's cells have over this @p share of the largest size of a @p load at their
/// centers. Collective.
template <int dim>
std::vector<std::size_t> loaded_cells(const Space<dim> &space, const Coefficient &load,
                                      const SweepPoint &value, double share);
} // namespace infgmres
