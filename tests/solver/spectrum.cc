#include "support/checks.h"
#include "support/sweeps.h"

namespace infgmres::test
{
TEST(Resonances, AreTheEigenvaluesOfAString)
{
  constexpr int n = 50;
  std::mt19937 generator(1);
  DenseProblem problem(n);
  problem.add_term("1", laplacian(n));
  problem.add_term("-mu^2", Dense::identity(n));
  problem.add_source({{"1", Dense::random(n, 1, generator)}});
  for (const Method method : {Method::standard, Method::tensor, Method::low_rank})
  {
    const SweepResult result = solve_sweep(problem.form, linspace(2, 8, 10), by(method));
    for (const auto &[place, mode] : {std::pair(0, 2), std::pair(1, 1)})
    {
      const Resonance &found = result.resonances.at(place);
      EXPECT_TRUE(is_close(found.mu, 2 * (n + 1) * std::sin(mode * M_PI / (2 * (n + 1))), 1e-9));
      EXPECT_LT(found.residual, 1e-7);
      EXPECT_LT(found.error_estimate, 1e-7);
    }
    EXPECT_GT(result.resonances.back().residual, 1e-3);
  }
}

TEST(Resonances, OfADelaySystemMakeItSingularAndBoundItsConvergence)
{
  constexpr int n = 100;
  std::mt19937 generator(2);
  DenseProblem problem(n);
  problem.add_term("-mu", Dense::identity(n));
  problem.add_term("1", Dense::random(n, n, generator, 1.7));
  problem.add_term("exp(-mu)", Dense::random(n, n, generator, 1.7));
  problem.add_source({{"1", Dense::random(n, 1, generator)}});

  SweepOptions options = by(Method::tensor);
  options.expansion_point = 0;
  options.scaling = 1;
  options.tolerance = 1e-12;
  for (const Complex mu : {Complex(0.1), Complex(0, 0.5), Complex(0.6, 0.6)})
  {
    const ConvergenceFactor factor =
        solve_sweep(problem.form, {mu}, options).statistics.convergence_factors.at(0);
    EXPECT_LT(factor.observed, factor.predicted) << mu;
    EXPECT_LT(factor.predicted, 1) << mu;
  }

  const SweepResult result = solve_sweep(problem.form, {{0.6, 0.6}}, options);
  for (std::size_t k = 0; k < 4; ++k)
  {
    const Dense A = problem.matrix(result.resonances.at(k).mu);
    const Dense x = solve(A, Dense::random(n, 1, generator));
    EXPECT_LT((A * x).norm() / (A.norm() * x.norm()), 1e-9) << result.resonances[k].mu;
  }
}
} // namespace infgmres::test
