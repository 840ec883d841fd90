#pragma once

#include "solver/task.h"

namespace infgmres
{
/// For each source.
struct DirectSolutions
{
  std::vector<Vector> x;
  std::vector<Answer> answers;
};

/// Factorize A(@p mu), unless that is the factorization at hand, and solve for all sources.
DirectSolutions solve_directly(const Task &task, Complex mu);
} // namespace infgmres
