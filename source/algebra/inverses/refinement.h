#pragma once

#include "algebra/inverses/sparse_factors.h"

namespace infgmres
{
/**
 * Solve with Σ f_j A_j, given inexact @p factors of it. The solutions are refined until each
 * equation holds to the rounding of its own terms. Returns none if that goes slowly. Collective.
 */
std::optional<std::vector<Vector>> solve_with_refinement(const System &system, const SmallVector &f,
                                                         SparseFactors &factors,
                                                         const std::vector<Vector> &loads);

/// The @p counts of the same factors in single precision, with their refinement.
WorkCounts in_single_precision(WorkCounts counts, const System &system);
} // namespace infgmres
