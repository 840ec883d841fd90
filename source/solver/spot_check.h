#pragma once

#include "solver/task.h"

namespace infgmres
{
/**
 * Solve a few values of @p result again directly, and measure the true error of its solutions. They
 * are the sharpest peak of ‖x‖, the largest residual, and then others spread over the sweep.
 */
std::vector<SpotCheck> spot_check(const Task &task, const SweepResult &result);
} // namespace infgmres
