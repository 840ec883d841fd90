#pragma once

#include "algebra/factorization.h"
#include "solver/task.h"

namespace infgmres
{
/// A factorization for each value.
SweepResult solve_directly(const std::shared_ptr<const Task> &task);

/// One of the three variants of infinite GMRES, from one expansion point.
SweepResult solve_from_one_point(const Task &task);

/// Copy the counts and times of @p factorization.
void record_work(const Factorization &factorization, SweepStatistics &statistics);
} // namespace infgmres
