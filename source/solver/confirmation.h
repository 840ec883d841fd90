#pragma once

#include "solver/estimator.h"

namespace infgmres
{
/// A sketched residual is taken to be at least this share of the true one: eight standard
/// deviations.
constexpr double sketch_margin = 0.75;

/**
 * Give each estimate its status. The worst few residuals are recomputed in full, and so is every
 * one that is too close to a threshold for the sketch to decide. If the sketch proves less accurate
 * than it should be, as it can at the rounding floor, "too close" widens to match.
 *
 * Estimates that may be above the tolerance must have their rounding level.
 */
std::vector<Answer> confirm(const Task &task, std::size_t source, const ReducedSolution &solution,
                            const std::vector<Estimate> &estimates);

/// The indices of @p estimates, from the largest residual to the smallest.
std::vector<std::size_t> worst_first(const std::vector<Estimate> &estimates);
} // namespace infgmres
