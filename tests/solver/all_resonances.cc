// The search for all resonances, and mode shapes.

#include "algebra/matrices/dense.h"
#include "base/communicator.h"
#include "support/checks.h"
#include "support/model_problems.h"

namespace infgmres::test
{
namespace
{
SweepResult search(const SparseProblem &problem, unsigned int n_modes = 0)
{
  SweepOptions options;
  options.all_resonances = true;
  options.mode_shapes = n_modes;
  return solve_sweep(problem.form, {problem.values.front(), problem.values.back()}, options);
}

/// @p result has those of the @p eigenvalues that are near the band, each once, and no others.
void expect_those_near_the_band(const SparseProblem &problem, const SweepResult &result,
                                const std::vector<Complex> &eigenvalues, double tolerance)
{
  const Complex first = problem.values.front();
  const Complex span = problem.values.back() - first;
  std::size_t n_near = 0;
  for (const Complex mu : eigenvalues)
    if (const Complex t = (mu - first) / span; std::abs(t - std::clamp(t.real(), 0.0, 1.0)) < 0.1)
    {
      ++n_near;
      EXPECT_EQ(std::count_if(result.resonances.begin(), result.resonances.end(),
                              [&](const Resonance &one)
                              { return std::abs(one.mu - mu) <= tolerance * std::abs(mu); }),
                1)
          << mu;
    }
  EXPECT_GT(n_near, 5U);
  EXPECT_EQ(result.resonances.size(), n_near);
  EXPECT_TRUE(result.warnings.empty());
}

Dense as_dense(const SplitForm::Term &term)
{
  Dense A(term.matrix->NumGlobalRows(), term.matrix->NumGlobalRows());
  for (const Entry &entry : Communicator().concatenate(local_entries(*term.matrix)))
    A(entry.row, entry.column) = entry.value;
  return A;
}
} // namespace

TEST(AllResonances, OfAMembraneAreThoseThatTheSourceExcitesAndHaveTheirShapes)
{
  // The source is on the middle line in x, where the even modes vanish.
  constexpr int nx = 13;
  constexpr int ny = 12;
  SparseProblem problem = membrane(nx, ny, {2, 25});
  problem.add_source({{6 + 3 * nx, 0, 1}});
  const auto wave_number = [](int mode, int n)
  { return 2.0 * (n + 1) * std::sin(mode * M_PI / (2 * (n + 1))); };
  std::vector<Complex> eigenvalues;
  for (int i = 1; i <= nx; i += 2)
    for (int j = 1; j <= ny; ++j)
      eigenvalues.push_back(std::sqrt(Complex(1, 0.001)) *
                            std::hypot(wave_number(i, nx) / 1.1, wave_number(j, ny)));
  const SweepResult result = search(problem, 1);
  expect_those_near_the_band(problem, result, eigenvalues, 1e-8);

  const Dense mode = as_column(result.mode_shapes.at(0).vector);
  for (int k = 0; k < nx * ny; ++k)
  {
    const int row = k / nx;
    EXPECT_TRUE(is_close(mode(k, 0),
                         std::sin(M_PI * (k % nx + 1) / (nx + 1)) *
                             std::sin(M_PI * (row + 1) / (ny + 1)) / std::sin(M_PI * 6 / (ny + 1)),
                         1e-8));
  }
}

TEST(AllResonances, OfABeamAreItsDenseEigenvalues)
{
  // The pencil is linearized in s = 1000/mu, whose largest values are the accurate ones.
  const SparseProblem problem = beam();
  const Dense K = as_dense(problem.form.terms()[0]);
  const Dense C = solve(K, as_dense(problem.form.terms()[1]));
  const Dense M = solve(K, as_dense(problem.form.terms()[2]));
  SmallMatrix B(400, 400);
  for (int i = 0; i < 200; ++i)
  {
    B(i, 200 + i) = 1;
    for (int j = 0; j < 200; ++j)
    {
      B(200 + i, j) = -1e6 * M(i, j);
      B(200 + i, 200 + j) = -1e3 * C(i, j);
    }
  }
  std::vector<Complex> eigenvalues = eigensystem(B).values;
  for (Complex &s : eigenvalues)
    s = 1e3 / s;
  expect_those_near_the_band(problem, search(problem), eigenvalues, 1e-5);
}

TEST(AllResonances, OfADelayEquationAreTheBranchesOfLambertsFunction)
{
  SparseProblem problem(1, {0, Complex(0, 100)});
  problem.add_term("mu + 2*exp(-mu)", diagonal(1, {1}));
  problem.add_source({{0, 0, 1}});
  std::vector<Complex> eigenvalues;
  for (int branch = -20; branch < 20; ++branch)
  {
    // w + log w = log(-2) + 2 pi i k
    const Complex target(std::log(2), (2 * branch + 1) * M_PI);
    Complex w = target;
    for (int step = 0; step < 50; ++step)
      w -= (w + std::log(w) - target) / (1.0 + 1.0 / w);
    eigenvalues.push_back(w);
  }
  expect_those_near_the_band(problem, search(problem), eigenvalues, 1e-8);
}

TEST(AllResonances, MayBeIncompleteAtABranchPointAndSaySo)
{
  SparseProblem problem = membrane(5, 4, {2, 9});
  problem.add_term("i*sqrt(mu - 5)", {{0, 0, 1}});
  problem.add_source({{1, 0, 1}});
  const SweepResult result = search(problem);
  ASSERT_EQ(result.warnings.size(), 1U);
  EXPECT_TRUE(contains(result.warnings[0], "may be incomplete"));
  EXPECT_GT(result.resonances.size(), 2U);
}
} // namespace infgmres::test
