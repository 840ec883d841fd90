#pragma once

#include "solver/sweep_problem.h"

namespace infgmres
{
struct DirectSolution
{
  Vector x;
  Evidence evidence;
};

/// Factorize A(@p mu), unless that is the factorization at hand, and solve for each source.
std::vector<DirectSolution> solve_directly(const SweepProblem &problem, Complex mu);
} // namespace infgmres
