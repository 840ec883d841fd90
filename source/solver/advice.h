#pragma once

#include "solver/expansion.h"
#include "solver/task.h"

namespace infgmres
{
/// Why some values are not solved even by a factorization of their own. Empty if all are solved.
std::vector<std::string> advise_after_direct_solves(const SweepResult &result);

/// Why some values did not converge from @p point, and what to try. Empty if all are solved.
std::vector<std::string> advise_on_one_point(const Task &task, const SweepResult &result,
                                             const ExpansionPoint &point,
                                             const Expansion &expansion);
} // namespace infgmres
