#pragma once

#include "algebra/sparse.h"
#include "fem/space.h"

namespace infgmres
{
/**
 * The entries of the matrix C for which Cᵀ x holds the values of u at the @p points, on every rank.
 * Throws an InputError if a point is outside the domain.
 */
template <int dim>
std::vector<Entry> probe_entries(const Space<dim> &space, const std::vector<Setting> &points,
                                 const FormulaReader &formulas);
} // namespace infgmres
