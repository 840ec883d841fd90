#pragma once

#include "algebra/matrices/dense.h"
#include "solver/problem/sweep_problem.h"

namespace infgmres
{
/**
 * If Σ f_j(mu) @p matrices[j] is a real polynomial in the Laplace variable s, and has a pole that
 * grows in time: the one that grows most in a cycle, as a value of mu. The functions are those of
 * @p problem.
 *
 * For imaginary values s is mu. For real ones it is -i mu or i mu, whichever lets the poles decay
 * on the whole.
 */
std::optional<Complex> unstable_pole(const SweepProblem &problem,
                                     const std::vector<SmallMatrix> &matrices);
} // namespace infgmres
