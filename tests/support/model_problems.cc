#include "support/model_problems.h"

#include "algebra/inverses/factorization.h"
#include "algebra/vectors/maps.h"

#include <utility>

namespace infgmres::test
{
SparseProblem::SparseProblem(int n, std::vector<Complex> values)
    : form(even_map(n, Communicator())), values(std::move(values))
{
}

void SparseProblem::add_term(const std::string &function, const std::vector<Entry> &entries)
{
  form.add_term(function, Formula(function), make_matrix(form.rows(), form.rows(), entries));
}

void SparseProblem::add_source(const std::vector<Entry> &entries)
{
  const auto b = std::make_shared<Epetra_Vector>(form.rows());
  for (const Entry &entry : entries)
    if (form.rows().MyGID(entry.row))
      (*b)[form.rows().LID(entry.row)] = entry.value;
  form.add_source({{1, b}});
}

void SparseProblem::set_outputs(const std::vector<int> &unknowns)
{
  std::vector<Entry> entries;
  entries.reserve(unknowns.size());
  for (const int unknown : unknowns)
    entries.push_back({unknown, static_cast<int>(entries.size()), 1});
  outputs =
      make_matrix(form.rows(), root_map(static_cast<int>(entries.size()), Communicator()), entries);
}

SweepOptions SparseProblem::options(Method method) const
{
  SweepOptions result = by(method);
  result.output_matrix = outputs;
  return result;
}

double SparseProblem::factorization_operations() const
{
  const System system(form);
  Factorization factorization(system);
  EXPECT_TRUE(factorization.factorize(function_values(system.terms(), {values.front()})));
  return factorization.counts().operations;
}

std::vector<Entry> diagonal(int n, const std::vector<double> &pattern)
{
  std::vector<Entry> entries(n);
  for (int i = 0; i < n; ++i)
    entries[i] = {i, i, pattern[i % pattern.size()]};
  return entries;
}

std::vector<Entry> grid_laplacian(int nx, int ny, double x_factor, double y_factor)
{
  std::vector<Entry> entries = diagonal(nx * ny, {2 * x_factor + (ny > 1 ? 2 * y_factor : 0)});
  for (int i = 0; i < nx * ny; ++i)
  {
    if (i % nx > 0)
      entries.insert(entries.end(), {{i, i - 1, -x_factor}, {i - 1, i, -x_factor}});
    if (i >= nx)
      entries.insert(entries.end(), {{i, i - nx, -y_factor}, {i - nx, i, -y_factor}});
  }
  return entries;
}

SparseProblem membrane(int nx, int ny, const std::vector<Complex> &values)
{
  SparseProblem problem(nx * ny, values);
  problem.add_term("1 + 0.001*i",
                   grid_laplacian(nx, ny, std::pow((nx + 1) / 1.1, 2), std::pow(ny + 1, 2)));
  problem.add_term("-mu^2", diagonal(nx * ny, {1}));
  problem.set_outputs({5});
  return problem;
}

SparseProblem beam(double damping)
{
  constexpr int cells = 100;
  constexpr double h = 1.0 / cells;
  constexpr double stiffness[4][4] = {
      {12, 6, -12, 6}, {6, 4, -6, 2}, {-12, -6, 12, -6}, {6, 2, -6, 4}};
  constexpr double mass[4][4] = {
      {156, 22, 54, -13}, {22, 4, 13, -3}, {54, 13, 156, -22}, {-13, -3, -22, 4}};
  // Deflections and slopes alternate, and the deflections at the ends are no unknowns.
  const auto unknown = [](int k) { return k == 2 * cells ? -1 : k - (k > 2 * cells ? 2 : 1); };
  std::vector<Entry> K;
  std::vector<Entry> M;
  for (int cell = 0; cell < cells; ++cell)
    for (int a = 0; a < 4; ++a)
      for (int b = 0; b < 4; ++b)
        if (const int i = unknown(2 * cell + a), j = unknown(2 * cell + b); i >= 0 && j >= 0)
        {
          const double lengths = std::pow(h, a % 2 + b % 2);
          K.push_back({i, j, 36.458 / std::pow(h, 3) * lengths * stiffness[a][b]});
          M.push_back({i, j, 0.674 * h / 420 * lengths * mass[a][b]});
        }

  SparseProblem problem(2 * cells, linspace(0, 6, 400));
  for (Complex &mu : problem.values)
    mu = Complex(0, std::pow(10.0, mu.real()));
  problem.add_term("1", K);
  problem.add_term("mu", {{cells - 1, cells - 1, damping}});
  problem.add_term("mu^2", M);
  std::mt19937 generator(0);
  std::vector<Entry> load = diagonal(2 * cells, {0});
  for (Entry &entry : load)
    entry.value = std::normal_distribution<>()(generator);
  problem.add_source(load);
  problem.set_outputs({33});
  return problem;
}

SparseProblem band_gap()
{
  SparseProblem problem(60, linspace(0.5, 1.6, 1000));
  problem.add_term("1 + 0.01*i", grid_laplacian(60, 1));
  problem.add_term("-mu^2", diagonal(60, {1, 2}));
  problem.add_source({{0, 0, 1}});
  problem.set_outputs({0, 59});
  return problem;
}

Complex far_end_of_band_gap(Complex mu)
{
  const Complex spring(1, 0.01);
  Complex next = 0;
  Complex x = 1;
  for (int i = 59; i >= 0; --i)
    next = std::exchange(x, (2.0 - (1.0 + i % 2) * mu * mu / spring) * x - next);
  return 1.0 / (spring * x);
}
} // namespace infgmres::test
