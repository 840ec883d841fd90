#pragma once

#include "support/dense.h"

#include <infgmres/solver/sweep.h>

#include <gtest/gtest.h>

namespace infgmres::test
{
inline std::vector<Complex> linspace(Complex first, Complex last, int count)
{
  std::vector<Complex> values(count);
  for (int k = 0; k < count; ++k)
    values[k] = first + (last - first) * (k / (count - 1.0));
  return values;
}

inline SweepOptions by(Method method)
{
  SweepOptions options;
  options.method = method;
  return options;
}

inline std::size_t count_solved(const SweepResult &result)
{
  return std::count_if(result.answers.begin(), result.answers.end(),
                       [](const Answer &answer) { return answer.status != Status::not_converged; });
}

/// Recompute densely what every answer, or one in each @p stride, claims: its residual, its status
/// and its norm.
inline void expect_honest(const DenseProblem &family, const SweepResult &result,
                          double tolerance = 1e-8, std::size_t stride = 1)
{
  const std::size_t n_sources = family.form.sources().size();
  for (std::size_t k = 0; k < result.answers.size(); k += stride)
  {
    const Answer &answer = result.answers[k];
    const DenseProblem problem = family.at(answer.parameters);
    SCOPED_TRACE(testing::Message() << "mu = " << answer.mu << ", source " << k % n_sources);
    const Dense x = as_column(result.solution->evaluate_at(answer.point(), k % n_sources));
    EXPECT_NEAR(answer.norm, x.norm(), 1e-6 * x.norm());
    if (answer.norm == 0 && answer.status == Status::not_converged)
      continue;

    const Dense A = problem.matrix(answer.mu);
    const Dense b = problem.right_hand_side(answer.mu, k % n_sources);
    Dense scale(problem.n, 1);
    for (int row = 0; row < problem.n; ++row)
      for (int column = 0; column < problem.n; ++column)
        scale(row, 0) +=
            std::abs(A(row, column) * x(column, 0)) + (row == column ? std::abs(b(row, 0)) : 0);
    const double floor = b.norm() == 0 ? 0 : 2.2e-16 * scale.norm() / b.norm();
    const double residual = problem.residual(answer.mu, x, k % n_sources);

    EXPECT_LE(residual, 2 * answer.residual + 10 * floor);
    EXPECT_LE(answer.residual, 2 * residual + 10 * floor);
    EXPECT_TRUE(answer.status != Status::converged || residual <= tolerance + floor) << residual;
    EXPECT_TRUE(answer.status != Status::rounding_limit || residual <= 101 * floor) << residual;
    EXPECT_TRUE(answer.status != Status::not_converged || residual > tolerance) << residual;
  }
}
} // namespace infgmres::test
