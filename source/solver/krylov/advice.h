#pragma once

#include "solver/krylov/expansion.h"
#include "solver/sweep_record.h"

namespace infgmres
{
/// Why some values did not converge from the point of @p expansion, and what to try. Empty if all
/// are solved.
std::vector<std::string> advise_on_one_point(const SweepProblem &problem, const SweepRecord &record,
                                             const Expansion &expansion);
} // namespace infgmres
