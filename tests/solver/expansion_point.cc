// What becomes of a sweep that one expansion point does not suit.

#include "support/checks.h"
#include "support/sweeps.h"

namespace infgmres::test
{
namespace
{
constexpr int n = 40;

/// K + f(mu) I. If the ends are free, K is singular: exactly, or if @p is_rounded, up to rounding.
DenseProblem shifted(const std::string &function, bool free_ends = false, bool is_rounded = false)
{
  std::mt19937 generator(1);
  Dense K = free_ends ? Dense(n, n) : laplacian(n);
  for (int i = 1; i < n && free_ends; ++i)
  {
    const double spring = is_rounded ? 1e3 * std::sqrt(i + 0.1) : 1024;
    K(i - 1, i - 1) += spring;
    K(i, i) += spring;
    K(i, i - 1) = K(i - 1, i) = -spring;
  }
  DenseProblem problem(n);
  problem.add_term("1", K);
  problem.add_term(function, Dense::identity(n));
  problem.add_source({{"1", Dense::random(n, 1, generator)}});
  return problem;
}

std::string refusal(const DenseProblem &problem, SweepOptions options,
                    std::optional<Complex> point = {})
{
  options.expansion_point = point;
  return message_of<OptionError>([&] { solve_sweep(problem.form, linspace(-1, 1, 4), options); });
}
} // namespace

TEST(ExpansionPoint, IsMovedOffASingularMatrix)
{
  for (const bool is_rounded : {false, true})
    for (const char *function : {"-mu", "-mu^2"})
    {
      const DenseProblem problem = shifted(function, true, is_rounded);
      const SweepResult result = solve_sweep(problem.form, linspace(-1, 1, 10), by(Method::tensor));
      EXPECT_EQ(count_solved(result), 10U);
      EXPECT_NE(result.statistics.expansion_points.at(0), 0.0);
      expect_honest(problem, result);
    }
}

TEST(ExpansionPoint, IsMovedOffABranchPointEvenOneRoundingErrorAway)
{
  for (const double shift : {0.0, 1e-16})
  {
    const DenseProblem problem = shifted("sqrt(mu)");
    const SweepResult result =
        solve_sweep(problem.form, linspace(-1 + shift, 1, 10), by(Method::tensor));
    expect_honest(problem, result);
    EXPECT_EQ(result.answers[8].status, Status::converged);
    EXPECT_EQ(result.answers[0].status, Status::not_converged);
    EXPECT_TRUE(contains(result.advice.at(0), "'sqrt(mu)' has a pole or a branch point about 0.6"));
  }
}

TEST(ExpansionPoint, OfTheUserIsRefusedWithTheCause)
{
  EXPECT_TRUE(contains(refusal(shifted("-mu", true), {}, 0), "at mu = 0, A(mu) is singular"));
  EXPECT_TRUE(
      contains(refusal(shifted("-mu^2", true, true), {}, 0), "at mu = 0, A(mu) is singular"));
  EXPECT_TRUE(contains(refusal(shifted("log(mu - 2)"), {}, 2),
                       "'log(mu - 2)' has a pole or a branch point"));
}

TEST(LowRank, NamesTheFullRankTermThatIsNotPolynomial)
{
  EXPECT_TRUE(contains(refusal(shifted("sin(mu)"), by(Method::low_rank)),
                       "term 2 has the function 'sin(mu)'"));
}

TEST(Sweep, MarksAValueOnAResonanceAndSolvesTheOthers)
{
  const DenseProblem problem = shifted("-mu", true);
  for (const Method method : {Method::automatic, Method::tensor, Method::direct})
  {
    const SweepResult result = solve_sweep(problem.form, {0, 0.5, 1, 2}, by(method));
    EXPECT_EQ(result.answers[0].status, Status::not_converged);
    EXPECT_EQ(count_solved(result), 3U);
    EXPECT_FALSE(result.advice.empty());
    expect_honest(problem, result);
  }
}

TEST(Sweep, MarksAValueAtWhichAFunctionIsNotFinite)
{
  const DenseProblem problem = shifted("1/mu");
  for (const Method method : {Method::automatic, Method::tensor, Method::direct})
  {
    const SweepResult result = solve_sweep(problem.form, {0, 1.5, 2}, by(method));
    EXPECT_EQ(result.answers[0].status, Status::not_converged);
    EXPECT_EQ(result.answers[1].status, Status::converged);
    expect_honest(problem, result);
  }
}

TEST(Sweep, EndsWhenEveryMatrixIsSingular)
{
  const SweepResult result = solve_sweep(shifted("0*mu", true).form, linspace(1, 2, 5));
  EXPECT_EQ(count_solved(result), 0U);
  EXPECT_TRUE(contains(result.advice.at(0), "singular"));
}

TEST(Sweep, AdvisesMoreIterationsWhenTheyRunOut)
{
  SweepOptions options = by(Method::tensor);
  options.maximum_iterations = 5;
  const SweepResult result = solve_sweep(shifted("-mu^2").form, linspace(1, 9, 9), options);
  EXPECT_EQ(result.statistics.iterations.size(), 5U);
  EXPECT_EQ(result.answers[4].status, Status::converged);
  EXPECT_TRUE(contains(result.advice.at(0), "Raise 'Maximum iterations'"));
}

TEST(Sweep, GoesOnPastTheOrderAtWhichFactorialsOverflow)
{
  SweepOptions options = by(Method::tensor);
  options.maximum_iterations = 200;
  options.expansion_point = 0;
  const DenseProblem problem = shifted("20*sqrt(1 - mu)");
  const SweepResult result = solve_sweep(problem.form, {-0.5, 0.9, 1.5}, options);
  EXPECT_EQ(result.statistics.iterations.size(), 200U);
  EXPECT_EQ(count_solved(result), 2U);
  expect_honest(problem, result);
}

TEST(Sweep, FindsTheOneHardValueAmongThousands)
{
  std::vector<Complex> values = linspace(0.9, 1.1, 3000);
  values[1234] = 6;
  SweepOptions options = by(Method::tensor);
  options.expansion_point = 1;
  const DenseProblem problem = shifted("-mu^2");
  const SweepResult result = solve_sweep(problem.form, values, options);
  EXPECT_EQ(count_solved(result), values.size());
  EXPECT_LT(problem.residual(6, as_column(result.solution->evaluate(6))), 1e-8);
}
} // namespace infgmres::test
