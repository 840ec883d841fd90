#pragma once

#include "solver/estimator.h"
#include "solver/krylov_solution.h"
#include "solver/projection.h"

namespace infgmres
{
/// A resonance, and the coordinates of its vector in the basis.
struct RitzPair
{
  Resonance resonance;
  SmallVector vector;
};

/**
 * The reciprocal Ritz values of @p solution as values of mu, the nearest to its expansion point
 * first. @p estimator, which has the same basis, gives their residuals. Collective.
 */
std::vector<RitzPair> ritz_pairs_of(const KrylovSolution &solution, Estimator &estimator,
                                    std::size_t source, std::size_t expansion_point);

/**
 * Improve the more promising of the @p pairs by Newton's method on the projected problem, which
 * knows what all expansion points have found. Collective.
 */
std::vector<Resonance> polish(const Task &task, std::vector<RitzPair> pairs,
                              const Projection &projection, const Estimator &estimator);

/// Of the estimates of one resonance from one source, keep the best. Sorts by the real part.
void drop_repeats(std::vector<Resonance> &resonances);

/**
 * Log and record the paper's bound on the convergence factor at the value farthest from @p center,
 * beside the factor that the @p residuals show; unless the run was too short to tell.
 */
void report_convergence_factor(const Task &task, const std::vector<RitzPair> &pairs, Complex center,
                               const std::vector<double> &residuals, SweepStatistics &statistics);
} // namespace infgmres
