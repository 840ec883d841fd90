#pragma once

#include "solver/sweep_problem.h"

namespace infgmres
{
/**
 * Solve a few values of @p result again directly, and measure the true error of its solutions. They
 * are the sharpest peak of ‖x‖, the largest residual, and then others spread over the sweep. Warns
 * of an error that is larger than the user will expect.
 */
void spot_check(const SweepProblem &problem, SweepResult &result);
} // namespace infgmres
