// What an expert would do: real arithmetic, the adjoint, and no work that cannot help.

#include "algebra/matrices/merged_terms.h"
#include "algebra/matrices/system.h"
#include "solver/solutions/piecewise_solution.h"
#include "support/checks.h"
#include "support/model_problems.h"

namespace infgmres::test
{
namespace
{
bool has_real_basis(const SweepResult &result)
{
  const auto &bases = dynamic_cast<const PiecewiseSolution &>(*result.solution).bases();
  return !bases.empty() && bases.front().pieces.front()->basis().is_real();
}

void expect_outputs_of_direct(const SparseProblem &problem, const SweepResult &result)
{
  for (std::size_t index = 0; index < problem.values.size(); index += 23)
  {
    const Answer right =
        solve_sweep(problem.form, {problem.values[index]}, problem.options()).answers[0];
    EXPECT_LT(std::abs(result.answers[index].outputs[0] - right.outputs[0]), 1e-6 * right.norm)
        << right.mu;
  }
}
} // namespace

TEST(RealArithmetic, ServesTwoMatricesWhateverTheirFunctionsAndLightDampingInAThird)
{
  constexpr int n = 50 * 47;
  const std::vector<Entry> K = grid_laplacian(50, 47, 2500, 2500);
  for (const std::string kind : {"pencil", "rayleigh", "dashpot", "heavy"})
  {
    SCOPED_TRACE(kind);
    SparseProblem problem(n, linspace(2, 14, 300));
    problem.add_term(kind == "pencil" ? "1 - 0.3*i*mu/(mu + 5)" : "1", K);
    problem.add_term("-mu^2", diagonal(n, {1, 2}));
    if (kind != "pencil")
      problem.add_term("-i*mu", kind == "rayleigh"  ? diagonal(n, {0.1, 0.2})
                                : kind == "dashpot" ? std::vector<Entry>{{700, 700, 30}}
                                                    : diagonal(n, {0, 0, 9}));
    problem.add_source({{1234, 0, 1}});
    problem.set_outputs({5});
    const SweepResult result = solve_sweep(problem.form, problem.values, problem.options());
    EXPECT_EQ(count_solved(result), 300U);
    EXPECT_EQ(has_real_basis(result), kind != "heavy");
    EXPECT_LE(result.statistics.factorizations, 8U);
    expect_outputs_of_direct(problem, result);
  }
}

TEST(RealArithmetic, RandomPencilsAreHonestAndShowTheirResonances)
{
  const std::vector<std::string> functions{"1 + 0.1*i", "exp(0.2*i*mu)", "1 + i*sqrt(mu)/9", "2"};
  for (unsigned int seed = 0; seed < 12; ++seed)
  {
    SCOPED_TRACE(seed);
    std::mt19937 generator(seed);
    const int n = 40 + static_cast<int>(generator() % 40);
    const Dense R = Dense::random(n, n, generator, 0.05);
    DenseProblem problem(n);
    problem.add_term(functions[seed % 4], laplacian(n));
    problem.add_term("-mu^2", Dense::identity(n) + (seed % 3 == 0 ? R : R * R.transposed()));
    for (unsigned int source = 0; source <= seed % 3; ++source)
      problem.add_source({{"mu", Dense::random(n, 1, generator)},
                          {seed % 5 == 0 ? "i" : "0", Dense::random(n, 1, generator)}});
    const SweepResult result = solve_sweep(problem.form, linspace(1, 5, 400));
    EXPECT_EQ(count_solved(result), result.answers.size());
    expect_honest(problem, result, 1e-8, 13);

    const auto best = std::min_element(result.resonances.begin(), result.resonances.end(),
                                       [](const Resonance &a, const Resonance &b)
                                       { return a.residual < b.residual; });
    ASSERT_NE(best, result.resonances.end());
    EXPECT_GT(solve(problem.matrix(best->mu), Dense::identity(n)).norm(), 1e4);
  }
}

TEST(RealArithmetic, ServesAFewAttachmentsOfAnyStrength)
{
  const std::vector<std::string> functions{"-i*mu", "30/(1 - i*mu)", "9*exp(i*mu)"};
  for (unsigned int seed = 0; seed < 12; ++seed)
  {
    SCOPED_TRACE(seed);
    std::mt19937 generator(seed);
    const int n = 60 + static_cast<int>(generator() % 40);
    DenseProblem problem(n);
    problem.add_term("1 - 0.05*i", laplacian(n));
    problem.add_term("-mu^2", Dense::identity(n));
    for (unsigned int j = 0; j <= seed % 3; ++j)
    {
      // It need not be symmetric, and its rows need not be its columns.
      Dense D(n, n);
      for (int k = 0; k < 2; ++k)
      {
        const int column = static_cast<int>(generator() % n);
        D(seed % 2 == 0 ? column : n - 1 - column, column) = std::pow(10, seed % 4) / 50;
      }
      problem.add_term(functions[j], D);
    }
    problem.add_source({{"1", Dense::random(n, 1, generator)}});
    const SweepResult result = solve_sweep(problem.form, linspace(1, 12, 600));
    EXPECT_EQ(count_solved(result), result.answers.size());
    EXPECT_TRUE(has_real_basis(result));
    EXPECT_LE(result.statistics.factorizations, 2U);
    expect_honest(problem, result, 1e-8, 29);

    // The modes in the band are found, however far the attachments have moved them.
    std::size_t n_found = 0;
    for (const Resonance &one : result.resonances)
      if (one.residual < 1e-9 && std::abs(one.mu - 7.0) < 9)
      {
        ++n_found;
        EXPECT_GT(solve(problem.matrix(one.mu), Dense::identity(n)).norm(), 1e4);
      }
    EXPECT_GE(n_found, 2U);
  }
}

TEST(Penalties, CostWhatEliminatedRowsDo)
{
  constexpr int n = 40 * 37;
  std::vector<unsigned int> solves;
  for (const double penalty : {0.0, 1e20})
  {
    const auto is_held = [](int i) { return i % 53 == 0; };
    std::vector<Entry> K;
    std::vector<Entry> M = diagonal(n, {1});
    for (const Entry &entry : grid_laplacian(40, 37))
      if (penalty > 0 || entry.row == entry.column ||
          !(is_held(entry.row) || is_held(entry.column)))
        K.push_back(
            {entry.row, entry.column, entry.value * (1 + entry.row % 7) * (1 + entry.column % 7)});
    for (int i = 0; i < n; i += 53)
      K.push_back({i, i, penalty});
    SparseProblem problem(n, linspace(0.1, 1, 200));
    problem.add_term("1", K);
    problem.add_term("-mu^2", M);
    problem.add_term("-0.1*i*mu", diagonal(n, {0, 1, 0}));
    problem.add_source({{500, 0, 1}});
    const SweepResult result = solve_sweep(problem.form, problem.values);
    EXPECT_EQ(count_solved(result), 200U);
    solves.push_back(result.statistics.triangular_solves);
  }
  EXPECT_LE(solves[1], solves[0] + 4);
}

TEST(Penalties, ThatOneSourceMovesAndAnotherDoesNotNeedFewFactorizations)
{
  constexpr int n = 50 * 47;
  constexpr double penalty = 1e16;
  std::vector<Entry> K = grid_laplacian(50, 47, 2500, 2500);
  std::vector<Entry> motion;
  for (int i = 0; i < 50; ++i)
  {
    K.push_back({i, i, penalty});
    motion.push_back({i, 0, penalty});
  }
  SparseProblem problem(n, linspace(2, 14, 300));
  problem.add_term("1 - 0.01*i", K);
  problem.add_term("-mu^2", diagonal(n, {1}));
  problem.add_source({{1234, 0, 1}});
  problem.add_source(motion);
  const SweepResult result = solve_sweep(problem.form, problem.values);
  EXPECT_EQ(count_solved(result), 600U);
  EXPECT_LE(result.statistics.factorizations, 8U);
}

TEST(Rounding, WarnsOnlyIfItCanReachTheFourthDigit)
{
  // The condition number grows with the stiffness of every other spring.
  for (const double stiffness : {1e4, 1e6})
  {
    constexpr int n = 400;
    std::vector<Entry> K{{0, 0, 1}};
    for (int i = 1; i < n; ++i)
    {
      const double spring = std::sqrt(i + 0.1) / 20 * (i % 2 == 0 ? stiffness : 1);
      K.insert(K.end(),
               {{i, i, spring}, {i - 1, i - 1, spring}, {i, i - 1, -spring}, {i - 1, i, -spring}});
    }
    SparseProblem problem(n, linspace(0.001, 0.02, 300));
    problem.add_term("1 - 0.05*i", K);
    problem.add_term("-mu^2", diagonal(n, {1}));
    problem.add_source(diagonal(n, {1}));
    SweepOptions options;
    options.tolerance = 1e-10;
    const SweepResult result = solve_sweep(problem.form, problem.values, options);
    EXPECT_EQ(result.answers[150].status, Status::rounding_limit);
    EXPECT_EQ(result.warnings.size(), stiffness > 1e5 ? 1U : 0U);
    EXPECT_TRUE(stiffness > 1e5 || result.statistics.factorizations == 1)
        << result.statistics.factorizations;
  }
}

TEST(MergedTerms, AreTheSameMatrixInFewerTerms)
{
  constexpr int n = 7;
  std::mt19937 generator(2);
  const Dense M = Dense::random(n, n, generator);
  DenseProblem problem(n);
  for (const char *function : {"mu^2", "3*mu*mu", "(1 - 2*i)*mu^2", "exp(mu)", "exp(mu + 1)", "1",
                               "2", "1 + 1e-9*mu", "mu"})
    problem.add_term(function, Dense::random(n, n, generator));
  problem.add_term("sqrt(mu)", M);
  problem.add_term("0.1*i*sqrt(mu)", M);
  const SplitForm merged = with_merged_terms(problem.form, grid_of(linspace(1, 2, 9)));
  EXPECT_EQ(merged.terms().size(), 7U);

  const Dense x = Dense::random(n, 1, generator);
  const Complex mu(-3, 7);
  const Vector product =
      System(merged)
          .multiply(function_values(merged.terms(), {mu}), {distributed_vector(x)})
          .front();
  EXPECT_LT((as_column(product.gather()) - problem.matrix(mu) * x).norm(), 1e-12);
}

TEST(MergedTerms, DropTheZerosOfATermOnAPartOfTheDomain)
{
  constexpr int n = 50;
  SparseProblem problem(n, {1});
  problem.add_term("1", diagonal(n, {1, 0}));
  problem.add_term("mu", diagonal(n, {0, 0, 0, 0, 3}));
  const SplitForm merged = with_merged_terms(problem.form, grid_of(problem.values));
  EXPECT_EQ(merged.terms()[0].matrix, problem.form.terms()[0].matrix);
  EXPECT_LT(merged.terms()[1].matrix->NumGlobalNonzeros(),
            problem.form.terms()[1].matrix->NumGlobalNonzeros());
  EXPECT_TRUE(are_equal(*merged.terms()[1].matrix, *problem.form.terms()[1].matrix));
}

TEST(ManyTerms, AreSolvedFromAFewPoints)
{
  constexpr int n = 40 * 37;
  SparseProblem problem = membrane(40, 37, linspace(2, 9, 200));
  for (int j = 0; j < 80; ++j)
    problem.add_term("-40*i*mu/(1 - i*mu/" + std::to_string(j + 1) + ")",
                     {{j * 17 % n, j * 17 % n, 1}});
  problem.add_source({{333, 0, 1}});
  const SweepResult result = solve_sweep(problem.form, problem.values, problem.options());
  EXPECT_EQ(count_solved(result), 200U);
  EXPECT_LE(result.statistics.factorizations, 5U);
  expect_outputs_of_direct(problem, result);
}

TEST(OutputsOnly, RandomFormsHaveTheOutputsOfDenseSolves)
{
  for (unsigned int seed = 0; seed < 16; ++seed)
  {
    SCOPED_TRACE(seed);
    std::mt19937 generator(seed);
    const int n = 3 + static_cast<int>(generator() % 50);
    const Dense R = Dense::random(n, n, generator, 0.2);
    DenseProblem problem(n);
    problem.add_term("1", laplacian(n) + (seed % 2 == 0 ? R : R + R.transposed()));
    problem.add_term(seed % 4 < 2 ? "-mu^2" : "-mu^2 - i*sqrt(mu)", Dense::identity(n));
    if (seed % 3 == 0)
    {
      const Dense left = Dense::random(n, 2, generator);
      problem.add_low_rank_term("exp(-mu)", left, Dense::random(n, 2, generator));
    }
    for (int source = 0; source < 6; ++source)
      problem.add_source({{"1", Dense::random(n, 1, generator)},
                          {source % 2 == 0 ? "i*mu" : "0", Dense::random(n, 1, generator)}});
    problem.add_source({});
    const Dense C = Dense::random(n, 1 + static_cast<int>(seed % 2), generator);

    SweepOptions options = by(seed % 5 == 0 ? Method::direct : Method::automatic);
    options.output_matrix = distributed(C);
    options.outputs_only = true;
    options.error_tolerance = seed % 4 == 1 ? std::optional(1e-7) : std::nullopt;
    const SweepResult result = solve_sweep(problem.form, linspace(1, 7, 50), options);
    ASSERT_EQ(count_solved(result), 350U);
    for (std::size_t k = 0; k < 350; k += 3)
    {
      const Answer &answer = result.answers[k];
      const Dense x = problem.solution(answer.mu, k % 7);
      const Dense right = C.transposed() * x;
      EXPECT_TRUE(std::isnan(answer.norm));
      EXPECT_LE((as_column(answer.outputs) - right).norm(),
                options.error_tolerance ? 1e-7 * right.norm() : 1e-5 * x.norm());
    }
    const Dense x = problem.solution(result.answers[7].mu, 2);
    EXPECT_LT((as_column(result.solution->evaluate(result.answers[7].mu, 2)) - x).norm(),
              1e-7 * x.norm());
  }
}

TEST(OutputsOnly, TakeTheSolvesOfTheOutputsAndAreSuggestedWhereTheyWouldPay)
{
  SparseProblem problem = membrane(40, 37, linspace(2, 8, 100));
  for (int source = 0; source < 40; ++source)
    problem.add_source({{source * 31, 0, 1}});
  SweepOptions options = problem.options();
  std::string log;
  options.on_message = [&](const std::string &line) { log += line; };
  const SweepResult whole = solve_sweep(problem.form, problem.values, options);
  EXPECT_TRUE(contains(log, "'Solver/Outputs only = true'"));
  options.outputs_only = true;
  const SweepResult result = solve_sweep(problem.form, problem.values, options);
  EXPECT_LT(8 * result.statistics.triangular_solves, whole.statistics.triangular_solves);
  for (std::size_t k = 0; k < whole.answers.size(); ++k)
    EXPECT_LT(std::abs(result.answers[k].outputs[0] - whole.answers[k].outputs[0]),
              1e-7 * whole.answers[k].norm);
}

TEST(OutputsOnly, ASingularValueIsNotSolved)
{
  SparseProblem problem(3, linspace(0, 5, 51));
  problem.add_term("1", diagonal(3, {4, 50, 60}));
  problem.add_term("-mu^2", diagonal(3, {1}));
  problem.add_source({{0, 0, 1}});
  problem.add_source({{0, 0, 2}});
  problem.set_outputs({0});
  SweepOptions options = problem.options();
  options.outputs_only = true;
  const SweepResult result = solve_sweep(problem.form, problem.values, options);
  EXPECT_EQ(count_solved(result), 100U);
  EXPECT_EQ(result.answers[41].status, Status::not_converged);
  EXPECT_FALSE(result.advice.empty());
}
} // namespace infgmres::test
