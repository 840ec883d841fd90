// The complete list of modes, against closed forms.

#include "support/checks.h"
#include "support/model_problems.h"

namespace infgmres::test
{
namespace
{
struct Found
{
  SweepResult result;
  std::string log;
};

Found complete(SparseProblem problem, unsigned int n_shapes = 0,
               InnerSolver solver = InnerSolver::direct)
{
  Found found;
  problem.form.add_source({});
  SweepOptions options;
  options.complete_resonances = true;
  options.mode_shapes = n_shapes;
  options.inner_solver = solver;
  options.on_message = [&](const std::string &line) { found.log += line; };
  found.result = solve_sweep(problem.form, problem.values, options);
  return found;
}

/// The @p result has those of the @p modes that are near the band, as often as they are listed.
void expect_modes(const SweepResult &result, std::vector<Complex> modes, Complex first,
                  Complex last, double tolerance = 1e-8)
{
  const auto is_far = [&](Complex mu)
  {
    const Complex t = (mu - first) / (last - first);
    return std::abs(t - std::clamp(t.real(), 0.0, 1.0)) >= 0.1;
  };
  modes.erase(std::remove_if(modes.begin(), modes.end(), is_far), modes.end());
  std::sort(modes.begin(), modes.end(),
            [](Complex a, Complex b) { return std::abs(a) < std::abs(b); });
  ASSERT_EQ(result.resonances.size(), modes.size());
  for (std::size_t k = 0; k < modes.size(); ++k)
    EXPECT_LE(std::abs(result.resonances[k].mu - modes[k]), tolerance * std::abs(modes[k]))
        << modes[k];
}

/// The shapes are orthonormal in the mass @p density I, within each multiple mode.
void expect_orthonormal(const SweepResult &result, double density)
{
  for (const ModeShape &a : result.mode_shapes)
    for (const ModeShape &b : result.mode_shapes)
      if (std::abs(result.resonances[a.resonance].mu - result.resonances[b.resonance].mu) < 1e-9)
      {
        const Complex product =
            inner_product(as_column(a.vector).entries, as_column(b.vector).entries);
        EXPECT_NEAR(density * std::abs(product), &a == &b ? 1 : 0, 1e-7);
      }
}

double chain_mode(int k, int n)
{
  return 2 * std::sin(k * M_PI / (2 * n));
}

/// So many equal chains of @p n masses, with free ends.
std::vector<Entry> free_chains(int count, int n)
{
  std::vector<Entry> K;
  for (int i = 0; i < count * n; ++i)
    if (i % n > 0)
      K.insert(K.end(), {{i, i, 1}, {i - 1, i - 1, 1}, {i, i - 1, -1}, {i - 1, i, -1}});
  return K;
}
} // namespace

TEST(CompleteModes, ASquareMembraneHasItsDoubleModesAndNeedsNoSource)
{
  // The wider band takes several slices.
  constexpr int n = 24;
  for (const double top : {0.5, 1.5})
    for (const InnerSolver solver : {InnerSolver::direct, InnerSolver::mumps})
    {
      SparseProblem problem(n * n, {0.05, top});
      problem.add_term("1 - 0.02*i", grid_laplacian(n, n));
      problem.add_term("-mu^2", diagonal(n * n, {3}));
      std::vector<Complex> modes;
      for (int i = 1; i <= n; ++i)
        for (int j = 1; j <= n; ++j)
          modes.push_back(std::sqrt(Complex(1, -0.02) / 3.0) *
                          std::hypot(chain_mode(i, n + 1), chain_mode(j, n + 1)));
      if (top > 1)
        problem.values = {0.3, 0.8};
      const auto [result, log] = complete(problem, 8, solver);
      expect_modes(result, modes, problem.values[0], problem.values[1]);
      EXPECT_EQ(result.mode_shapes.size(), 8U);
      expect_orthonormal(result, 3);
      EXPECT_TRUE(contains(log, "inertia"));
      EXPECT_TRUE(top > 1 || contains(log, "with 3 further factorizations")) << log;
      EXPECT_EQ(result.statistics.factorizations, 0U);
      EXPECT_TRUE(result.warnings.empty());
    }
}

TEST(CompleteModes, RigidModesComeOnceAndMirrorImagesNotAtAll)
{
  // Seven chains have seven of each mode. The damping makes it no pencil.
  constexpr int n = 30;
  for (const double damping : {0.0, 0.01})
  {
    SparseProblem problem(7 * n, {0, 0.3});
    problem.add_term("1", free_chains(7, n));
    problem.add_term("-mu^2", diagonal(7 * n, {1}));
    if (damping > 0)
      problem.add_term("-0.01*i*mu", diagonal(7 * n, {1}));
    std::vector<Complex> modes(7);
    for (int k = 1; k < n; ++k)
      modes.insert(
          modes.end(), 7,
          {std::sqrt(std::pow(chain_mode(k, n), 2) - damping * damping / 4), -damping / 2});
    const auto [result, log] = complete(problem, 14);
    expect_modes(result, modes, 0, 0.3);
    expect_orthonormal(result, 1);
    EXPECT_TRUE(contains(log, damping > 0 ? "random loads" : "inertia")) << log;
  }
}

TEST(CompleteModes, OfAStiffBeamAreWithinTheirErrorEstimates)
{
  // The entries of these fourth differences are exact, and the eigenvalues are known.
  for (const auto &[n, damping] :
       {std::pair{100, 0.0}, {1000, 0.0}, {8000, 0.0}, {100, 1e-9}, {4000, 1e-9}})
  {
    SCOPED_TRACE(testing::Message() << n << ", " << damping);
    const double root = 4 * std::pow(n + 1, 2);
    std::vector<Entry> K;
    for (int i = 0; i < n; ++i)
      for (int j = std::max(i - 2, 0); j < std::min(i + 3, n); ++j)
        K.push_back({i, j, std::array{6.0, -4.0, 1.0}[std::abs(i - j)]});
    K.insert(K.end(), {{0, 0, -1}, {n - 1, n - 1, -1}});
    SparseProblem problem(n, {5, 450});
    problem.add_term("1", K);
    problem.add_term("-mu^2", diagonal(n, {16 / (root * root)}));
    if (damping > 0)
      problem.add_term("-i*mu", diagonal(n, {16 * damping / (root * root)}));
    const SweepResult result = complete(problem).result;
    ASSERT_EQ(result.resonances.size(), 7U);
    for (std::size_t k = 0; k < 7; ++k)
    {
      const double exact = root * std::pow(std::sin(M_PI * (k + 1) / (2 * (n + 1))), 2);
      const Resonance &one = result.resonances[k];
      EXPECT_LE(std::abs(one.mu - Complex(exact, -damping / 2)),
                3 * one.error_estimate + 1e-14 * exact)
          << k;
      EXPECT_LT(one.error_estimate, 0.02 * exact) << k;
    }
    EXPECT_EQ(result.warnings.size(), n > 1000 ? 1U : 0U);
  }
}

TEST(CompleteModes, OfTwoEqualDelayEquationsAreLambertsBranchesTwice)
{
  SparseProblem problem(2, {0, Complex(0, 40)});
  problem.add_term("mu", diagonal(2, {1}));
  problem.add_term("2*exp(-mu)", diagonal(2, {1}));
  std::vector<Complex> modes;
  for (int branch = -10; branch < 10; ++branch)
  {
    const Complex target(std::log(2), (2 * branch + 1) * M_PI);
    Complex w = target;
    for (int step = 0; step < 50; ++step)
      w -= (w + std::log(w) - target) / (1.0 + 1.0 / w);
    modes.insert(modes.end(), 2, w);
  }
  // The first two pairs are conjugate, so they come in any order.
  SweepResult result = complete(problem).result;
  for (Resonance &one : result.resonances)
    one.mu = {one.mu.real(), std::abs(one.mu.imag())};
  modes.erase(std::remove_if(modes.begin(), modes.end(), [](Complex w) { return w.imag() < -4; }),
              modes.end());
  for (Complex &w : modes)
    w = {w.real(), std::abs(w.imag())};
  expect_modes(result, modes, 0, Complex(0, 40));
}

TEST(CompleteModes, RandomUnsymmetricSystemsHaveThoseOfTheirDiagonalTwins)
{
  for (unsigned int seed = 0; seed < 10; ++seed)
  {
    SCOPED_TRACE(seed);
    std::mt19937 generator(seed);
    const int n = 6 + static_cast<int>(generator() % 20);
    const Dense left = Dense::identity(n) + Dense::random(n, n, generator, 0.2);
    const Dense right = Dense::identity(n) + Dense::random(n, n, generator, 0.2);
    Dense K(n, n);
    Dense D(n, n);
    std::vector<Complex> modes;
    for (int i = 0; i < n; ++i)
    {
      const bool repeats = i > 0 && generator() % 3 == 0;
      K(i, i) = repeats ? K(i - 1, i - 1) : std::uniform_real_distribution<>(1, 30)(generator);
      D(i, i) = repeats ? D(i - 1, i - 1) : std::uniform_real_distribution<>(0, 0.3)(generator);
      modes.push_back(std::sqrt(K(i, i) - D(i, i) * D(i, i) / 4.0) - Complex(0, 0.5) * D(i, i));
    }
    DenseProblem problem(n);
    problem.add_term("1", left * K * right);
    problem.add_term("-i*mu", left * D * right);
    problem.add_term("-mu^2", left * right);
    problem.add_source({});
    SweepOptions options;
    options.complete_resonances = true;
    options.mode_shapes = 2;
    const SweepResult result = solve_sweep(problem.form, {1, 5}, options);
    expect_modes(result, modes, 1, 5, 1e-7);
    for (const auto &[row, vector] : result.mode_shapes)
      EXPECT_LT((problem.matrix(result.resonances[row].mu) * as_column(vector)).norm(),
                1e-6 * as_column(vector).norm());
  }
}

TEST(CompleteModes, TheCountIsNotConfirmedAtABranchPoint)
{
  SparseProblem problem = membrane(5, 4, {2, 9});
  problem.add_term("i*sqrt(mu - 5)", {{0, 0, 1}});
  const auto [result, log] = complete(problem);
  EXPECT_TRUE(contains(log, "not confirmed"));
  EXPECT_EQ(result.warnings.size(), 1U);
}

TEST(CompleteModes, InTheExcitedOnesMirrorImagesTakeNoShape)
{
  SparseProblem problem(40, {0, 1});
  problem.add_term("1", grid_laplacian(40, 1));
  problem.add_term("-mu^2", diagonal(40, {1}));
  problem.add_source({{0, 0, 1}});
  SweepOptions options;
  options.all_resonances = true;
  options.mode_shapes = 2;
  const SweepResult result = solve_sweep(problem.form, problem.values, options);
  EXPECT_LT(std::min(result.resonances[0].mu.real(), result.resonances[1].mu.real()), 0);
  ASSERT_EQ(result.mode_shapes.size(), 2U);
  for (int k = 0; k < 2; ++k)
    EXPECT_TRUE(is_close(result.resonances[result.mode_shapes[k].resonance].mu,
                         chain_mode(k + 1, 41), 1e-8));
}
} // namespace infgmres::test
