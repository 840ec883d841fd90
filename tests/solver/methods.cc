// Every method against dense solves.

#include "support/checks.h"
#include "support/sweeps.h"

namespace infgmres::test
{
namespace
{
class EveryMethod : public testing::TestWithParam<Method>
{
protected:
  /// A vibrating string with a delayed force at one end.
  DenseProblem string_of(int n, const std::string &end_function = "exp(-mu)")
  {
    Dense end(n, n);
    end(n - 1, n - 1) = n;
    DenseProblem problem(n);
    problem.add_term("1", laplacian(n));
    problem.add_term("-mu^2", Dense::identity(n));
    problem.add_boundary_term(end_function, end);
    return problem;
  }

  Dense random_column(int n) { return Dense::random(n, 1, generator); }

  SweepResult expect_dense_solutions(const DenseProblem &problem,
                                     const std::vector<Complex> &values)
  {
    options.tolerance = 1e-10;
    SweepResult result = solve_sweep(problem.form, values, options);
    const std::size_t n_sources = problem.form.sources().size();
    EXPECT_EQ(result.answers.size(), values.size() * n_sources);
    EXPECT_TRUE(result.advice.empty());
    expect_honest(problem, result, options.tolerance);
    for (std::size_t k = 0; k < result.answers.size(); ++k)
    {
      const Complex mu = values[k / n_sources];
      const Dense expected = problem.solution(mu, k % n_sources);
      EXPECT_EQ(result.answers[k].mu, mu);
      EXPECT_EQ(result.answers[k].status, Status::converged) << mu;
      EXPECT_LE((as_column(result.solution->evaluate(mu, k % n_sources)) - expected).norm(),
                1e-7 * expected.norm())
          << mu;
    }
    return result;
  }

  std::mt19937 generator{11};
  SweepOptions options = by(GetParam());
};
} // namespace

TEST_P(EveryMethod, SolvesARealSweepAcrossResonancesInRealArithmetic)
{
  DenseProblem problem = string_of(60);
  problem.add_source({{"1", random_column(60)}});
  const SweepResult result = expect_dense_solutions(problem, linspace(0.5, 7, 40));
  EXPECT_EQ(result.statistics.factorizations, GetParam() == Method::direct ? 40U : 1U);
  for (const Complex entry : as_column(result.solution->evaluate(0.5)).entries)
    EXPECT_EQ(entry.imag(), 0);
}

TEST_P(EveryMethod, SolvesForComplexValues)
{
  DenseProblem problem = string_of(30);
  problem.add_source({{"1", random_column(30)}});
  expect_dense_solutions(problem, linspace({1, -1}, {4, 1}, 9));
  expect_dense_solutions(problem, linspace({1, 0.5}, {3, 2}, 9));
}

TEST_P(EveryMethod, SolvesAComplexSystemWithSeveralSources)
{
  DenseProblem problem = string_of(30, "i*sqrt(mu + 3)");
  problem.add_low_rank_term("sin(mu)", Dense::random(30, 2, generator),
                            Dense::random(30, 2, generator));
  problem.add_source({{"1", random_column(30)}, {"i", random_column(30)}});
  problem.add_source({{"1", random_column(30)}});
  expect_dense_solutions(problem, linspace(1, 4, 9));
}

TEST_P(EveryMethod, SolvesForRightHandSidesThatDependOnMu)
{
  DenseProblem problem = string_of(30);
  problem.add_source({{"mu^2", random_column(30)}});
  problem.add_source({{"1", random_column(30)}, {"exp(i*mu)", random_column(30)}});
  problem.add_source({{"1e9*mu", random_column(30)}, {"1e9*sin(mu)", random_column(30)}});
  expect_dense_solutions(problem, linspace(-2, 2, 9));
}

TEST_P(EveryMethod, SolvesASingleValueAtAndAwayFromTheExpansionPoint)
{
  DenseProblem problem = string_of(30);
  problem.add_source({{"1", random_column(30)}});
  EXPECT_EQ(expect_dense_solutions(problem, {2.5}).statistics.triangular_solves, 1U);
  options.expansion_point = 2.5;
  expect_dense_solutions(problem, {2.5, 2.5});
  expect_dense_solutions(problem, {2.5, 1});
  expect_dense_solutions(problem, {{1, 1}});
}

TEST_P(EveryMethod, GoesOnWhenTheFirstDerivativeVanishes)
{
  DenseProblem problem(30);
  problem.add_term("1", laplacian(30));
  problem.add_term("-mu^2", Dense::identity(30));
  problem.add_source({{"1", random_column(30)}});
  options.expansion_point = 0;
  options.scaling = 1;
  expect_dense_solutions(problem, linspace(0, 4, 9));
}

TEST_P(EveryMethod, GivesZeroForAZeroRightHandSide)
{
  DenseProblem problem = string_of(30);
  problem.add_source({});
  problem.add_source({{"1", Dense(30, 1)}});
  for (const Answer &answer : expect_dense_solutions(problem, linspace(1, 2, 3)).answers)
    EXPECT_EQ(answer.residual, 0);
}

TEST_P(EveryMethod, TakesMoreStepsThanThereAreUnknowns)
{
  for (const int n : {1, 2, 3})
  {
    DenseProblem problem = string_of(n);
    problem.add_source({{"1", random_column(n)}});
    const SweepResult result = expect_dense_solutions(problem, linspace(0.5, 5, 12));
    // A projection is exact once its basis has n columns.
    const int least = GetParam() == Method::automatic ? n : n + 2;
    EXPECT_GE(result.statistics.triangular_solves, static_cast<unsigned int>(least));
  }
}

TEST_P(EveryMethod, SolvesASystemThatDoesNotDependOnMu)
{
  DenseProblem problem(5);
  problem.add_term("1", laplacian(5));
  problem.add_source({{"1", random_column(5)}});
  expect_dense_solutions(problem, linspace(0, 1, 4));
}

TEST_P(EveryMethod, IsIndifferentToTheScaleOfTheSystem)
{
  for (const double scale : {1e-150, 1e150})
  {
    DenseProblem problem = string_of(20);
    problem.add_source({{"1", scale * random_column(20)}});
    expect_dense_solutions(problem, linspace(0.5, 2, 4));
  }
}

TEST_P(EveryMethod, ReportsTrueResidualsAndOutputsThroughTheSketch)
{
  constexpr int n = 600;
  DenseProblem problem = string_of(n, "i*mu");
  problem.add_source({{"1", random_column(n)}});
  const Dense C = Dense::random(n, 3, generator);
  options.output_matrix = distributed(C);
  options.tolerance = 1e-6;
  const SweepResult result = solve_sweep(problem.form, linspace(1, 8, 12), options);
  EXPECT_EQ(count_solved(result), 12U);
  expect_honest(problem, result, options.tolerance);
  for (const Answer &answer : result.answers)
  {
    const Dense expected = C.transposed() * as_column(result.solution->evaluate(answer.mu));
    EXPECT_LT((as_column(answer.outputs) - expected).norm(), 1e-11 * expected.norm());
  }
}

TEST_P(EveryMethod, StopsAtTheRoundingLimitOfAnUnreachableTolerance)
{
  DenseProblem problem = string_of(100);
  problem.add_source({{"1", as_column(SmallVector(100, 1))}});
  options.tolerance = 1e-17;
  const SweepResult result = solve_sweep(problem.form, linspace(0.5, 2, 10), options);
  expect_honest(problem, result, options.tolerance);
  EXPECT_LT(result.statistics.iterations.size(), 50U);
  for (const Answer &answer : result.answers)
    EXPECT_EQ(answer.status, Status::rounding_limit);
}

TEST_P(EveryMethod, NeverCallsAValueOfARandomProblemConvergedThatIsNot)
{
  const std::vector<std::string> functions{"exp(-2*mu)", "1/(mu - 0.7 - 0.2*i)", "sqrt(mu + 0.5)",
                                           "i*mu^3", "tan(mu)"};
  std::size_t n_solved = 0;
  for (int trial = 0; trial < 15; ++trial)
  {
    const int n = 1 + static_cast<int>(generator() % 25);
    DenseProblem problem(n);
    problem.add_term("1", Dense::identity(n) + Dense::random(n, n, generator, 0.3));
    problem.add_term("mu", Dense::random(n, n, generator, 0.3));
    problem.add_low_rank_term(functions[trial % 5], Dense::random(n, 2, generator),
                              Dense::random(n, 2, generator));
    problem.add_source({{"1", random_column(n)}, {functions[generator() % 5], random_column(n)}});
    options.maximum_iterations = 5 + generator() % 40;
    const SweepResult result =
        solve_sweep(problem.form, linspace(-0.3, 0.2 * (1 + trial), 11), options);
    expect_honest(problem, result);
    EXPECT_EQ(result.advice.empty(), count_solved(result) == 11);
    n_solved += count_solved(result);
  }
  EXPECT_GT(n_solved, 40U);
}

INSTANTIATE_TEST_SUITE_P(Solver, EveryMethod,
                         testing::Values(Method::automatic, Method::standard, Method::tensor,
                                         Method::low_rank, Method::direct),
                         [](const auto &info) {
                           return info.param == Method::low_rank ? "low_rank"
                                                                 : to_string(info.param);
                         });
} // namespace infgmres::test
