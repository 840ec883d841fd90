#pragma once

#include "solver/sweep_problem.h"

namespace infgmres
{
/// Do for @p result what the options ask about resonances: the search for all, and the mode shapes.
/// Collective.
void complete_resonances(const SweepProblem &problem, SweepResult &result);
} // namespace infgmres
