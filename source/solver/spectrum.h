#pragma once

#include "solver/estimator.h"
#include "solver/krylov_solution.h"

namespace infgmres
{
/**
 * The reciprocal Ritz values of @p solution as values of mu, the nearest to its expansion point
 * first. @p estimator, which belongs to it, gives their residuals.
 */
std::vector<Resonance> ritz_resonances(const KrylovSolution &solution, Estimator &estimator);

/**
 * The paper's bound |mu - σ|/|λ_{j+1} - σ| on the convergence factor at @p mu, where the j outliers
 * are the resonances nearer to σ than mu is; and the factor that @p residuals show. There is none
 * if the run was too short to tell.
 */
std::optional<ConvergenceFactor> convergence_factor(const std::vector<Resonance> &resonances,
                                                    Complex center, Complex mu,
                                                    const std::vector<double> &residuals);
} // namespace infgmres
