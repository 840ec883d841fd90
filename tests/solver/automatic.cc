// The method that chooses its own expansion points.

#include "support/checks.h"
#include "support/model_problems.h"
#include "support/sweeps.h"

namespace infgmres::test
{
namespace
{
/// A string with resonances near mu = pi, 2 pi, ...
DenseProblem string_problem(int n, const std::string &mass = "-mu^2", int n_sources = 1)
{
  std::mt19937 generator(5);
  DenseProblem problem(n);
  problem.add_term("1", laplacian(n));
  problem.add_term(mass, Dense::identity(n));
  for (int source = 0; source < n_sources; ++source)
    problem.add_source({{"1", Dense::random(n, 1, generator)}});
  return problem;
}

DenseProblem random_problem(unsigned int seed)
{
  const std::vector<std::string> functions{
      "mu",           "-mu^2",         "mu^3/9",         "exp(-2*mu)",      "exp(3*i*mu)",
      "1/(mu - 1.2)", "mu/(1 + i*mu)", "sqrt(mu - 0.7)", "i*sqrt(mu^2 - 2)"};
  std::mt19937 generator(seed);
  const int n = 5 + static_cast<int>(generator() % 40);
  const auto function = [&] { return functions[generator() % functions.size()]; };
  DenseProblem problem(n);
  problem.add_term("1", Dense::identity(n) + Dense::random(n, n, generator, 0.2));
  for (unsigned int j = 0; j <= seed % 3; ++j)
    problem.add_term(function(), Dense::random(n, n, generator, 0.15));
  if (seed % 2 == 0)
  {
    const Dense left = Dense::random(n, 2, generator);
    const Dense right = Dense::random(n, 2, generator);
    problem.add_low_rank_term(function(), left, right);
  }
  problem.add_source({{"1", Dense::random(n, 1, generator)},
                      {seed % 4 == 0 ? function() : "1", Dense::random(n, 1, generator)}});
  return problem;
}
} // namespace

TEST(Automatic, AGreedyBasisGrowsOnThoughItsFirstPointsSolveNoOtherValue)
{
  SparseProblem problem = membrane(40, 37, linspace(2, 26, 1000));
  problem.add_source({{333, 0, 1}});
  SweepOptions options = problem.options();
  options.maximum_iterations = 0;
  const SweepResult result = solve_sweep(problem.form, problem.values, options);
  EXPECT_EQ(count_solved(result), 1000);
  EXPECT_GT(result.statistics.expansion_points.size(), 20);
  // A last value that is left on its own gets a direct solve.
  EXPECT_LE(result.statistics.factorizations, result.statistics.expansion_points.size() + 1);
}

TEST(Automatic, NoValueOfARandomSplitFormIsMarkedBetterThanItIs)
{
  for (unsigned int seed = 0; seed < 30; ++seed)
  {
    SCOPED_TRACE(seed);
    const DenseProblem problem = random_problem(seed);
    const std::vector<Complex> values =
        linspace({0.01, seed % 5 == 0 ? -1.0 : 0.0}, {3, seed % 3 == 0 ? 0.5 : 0.0}, 60);
    const SweepResult result = solve_sweep(problem.form, values);
    EXPECT_EQ(count_solved(result), values.size());
    expect_honest(problem, result);
  }
}

TEST(Automatic, AValueOnAResonanceIsMarkedAndSpoilsNoOther)
{
  constexpr int n = 60;
  const DenseProblem problem = string_problem(n);
  std::vector<Complex> values = linspace(1, 12, 100);
  values.emplace_back(2.0 * (n + 1) * std::sin(M_PI / (n + 1)));
  const SweepResult result = solve_sweep(problem.form, values);
  EXPECT_EQ(result.answers.back().status, Status::not_converged);
  EXPECT_EQ(count_solved(result), 100U);
  expect_honest(problem, result);
}

TEST(Automatic, SolvesDecadesContoursAndBandsWithPolesAndBranchPoints)
{
  std::vector<Complex> decades;
  std::vector<Complex> circle;
  for (const Complex t : linspace(0, 1, 150))
  {
    decades.push_back(1e-4 * std::pow(1e6, t.real()));
    circle.push_back(10.0 + 6.0 * std::exp(Complex(0, 2 * M_PI) * t));
  }
  const DenseProblem problem = string_problem(80, "-mu^2 - i*sqrt(mu^2 - 30) + 1/(mu - 7.77)");
  for (const std::vector<Complex> &values : {decades, circle, linspace(1, 20, 150)})
  {
    const SweepResult result = solve_sweep(problem.form, values);
    EXPECT_EQ(count_solved(result), values.size());
    EXPECT_LT(result.statistics.factorizations, 20U);
    expect_honest(problem, result);
  }
}

TEST(Automatic, VeryFewValuesTakeNoMoreFactorizationsThanThereAreValues)
{
  const DenseProblem problem = string_problem(100);
  const SweepResult result = solve_sweep(problem.form, {1, 50, 120});
  EXPECT_LE(result.statistics.factorizations, 3U);
  EXPECT_EQ(count_solved(result), 3U);
}

TEST(Automatic, ASmallMemoryBudgetSplitsTheBand)
{
  const DenseProblem problem = string_problem(100, "-mu^2 - i*mu/10", 2);
  SweepOptions options;
  options.basis_memory = 2 * 16 * 100 * 20;
  // With fewer values, direct solves of so small a system are cheaper than a second basis.
  const SweepResult result = solve_sweep(problem.form, linspace(1, 80, 2000), options);
  EXPECT_GT(result.statistics.basis_size, 40U);
  for (const Iteration &iteration : result.statistics.iterations)
    EXPECT_LE(iteration.basis_bytes, *options.basis_memory);
  EXPECT_EQ(count_solved(result), 4000U);
  expect_honest(problem, result);
}

TEST(Automatic, ASpotCheckMeasuresTheTrueErrorAtTheSharpestPeak)
{
  const DenseProblem problem = string_problem(100);
  std::vector<Complex> values = linspace(1, 5, 60);
  values[31] = 3.1414;
  SweepOptions options;
  options.tolerance = 1e-3;
  options.spot_checks = 3;
  const SweepResult result = solve_sweep(problem.form, values, options);
  ASSERT_EQ(result.spot_checks.size(), 3U);
  EXPECT_TRUE(std::any_of(result.spot_checks.begin(), result.spot_checks.end(),
                          [](const SpotCheck &check) { return check.value == 31; }));
  for (const SpotCheck &check : result.spot_checks)
  {
    const Dense exact = problem.solution(values[check.value]);
    const Dense error = as_column(result.solution->evaluate(values[check.value])) - exact;
    EXPECT_NEAR(check.error, error.norm() / exact.norm(), 1e-8);
  }
}

TEST(Automatic, MomentsFromTheSmallSpaceAreThoseOfTheSolutions)
{
  const DenseProblem problem = string_problem(40, "-mu^2 - i*mu");
  const std::vector<Complex> values = linspace(1, 9, 50);
  const Epetra_MultiVector moments =
      solve_sweep(problem.form, values).solution->mean_and_deviation(values);

  Dense mean(40, 1);
  for (const Complex mu : values)
    mean = mean + (1.0 / 50) * problem.solution(mu);
  Dense deviation(40, 1);
  for (const Complex mu : values)
  {
    const Dense offset = problem.solution(mu) - mean;
    for (int i = 0; i < 40; ++i)
      deviation(i, 0) += std::norm(offset(i, 0)) / 49;
  }
  for (Complex &entry : deviation.entries)
    entry = std::sqrt(entry);
  EXPECT_LT((as_column(Epetra_MultiVector(Copy, moments, 0, 2)) - mean).norm(), 1e-7 * mean.norm());
  EXPECT_LT((as_column(Epetra_MultiVector(Copy, moments, 2, 1)) - deviation).norm(),
            1e-7 * deviation.norm());
}
} // namespace infgmres::test
