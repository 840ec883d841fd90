#include "solver/solutions/small_system.h"

#include "algebra/vectors/blas.h"

#include <algorithm>

namespace infgmres
{
namespace
{
/// The first so many rows and columns of @p A, and zeros where it has none.
SmallMatrix corner_of(const SmallMatrix &A, std::size_t n_rows, std::size_t n_columns)
{
  SmallMatrix corner(n_rows, n_columns);
  for (std::size_t k = 0; k < n_columns; ++k)
    for (std::size_t i = 0; i < std::min(n_rows, A.n_rows()); ++i)
      corner(i, k) = A(i, k);
  return corner;
}
} // namespace

SmallSystem::SmallSystem(const SweepProblem &problem, std::vector<std::size_t> sources)
    : problem(problem), own_sources(std::move(sources)), matrices(problem.system.terms().size())
{
}

void SmallSystem::extend_term(std::size_t term, const SmallVector &column,
                              const SmallVector &conjugate_row)
{
  auto &[parts, is_complex] = matrices[term];
  for (std::size_t k = 0; k + 1 < 2 * size(); ++k)
  {
    const Complex entry = k < size() ? column[k] : std::conj(conjugate_row[k - size()]);
    parts[0].push_back(entry.real());
    parts[1].push_back(entry.imag());
    is_complex = is_complex || entry.imag() != 0;
  }
}

SmallMatrix SmallSystem::matrix(const SmallVector &f, std::size_t size) const
{
  const auto n_entries = static_cast<int>(size * size);
  std::vector<double> real(n_entries);
  std::vector<double> imaginary(n_entries);
  for (std::size_t j = 0; j < matrices.size(); ++j)
    for (int p = 0; p < (matrices[j].is_complex ? 2 : 1); ++p)
    {
      const Complex factor = p == 0 ? f[j] : Complex(0, 1) * f[j];
      blas::add_multiple(n_entries, factor.real(), matrices[j].parts[p].data(), real.data());
      blas::add_multiple(n_entries, factor.imag(), matrices[j].parts[p].data(), imaginary.data());
    }

  SmallMatrix A(size, size);
  for (std::size_t m = 0, next = 0; m < size; ++m)
  {
    for (std::size_t i = 0; i <= m; ++i, ++next)
      A(i, m) = {real[next], imaginary[next]};
    for (std::size_t k = 0; k < m; ++k, ++next)
      A(m, k) = {real[next], imaginary[next]};
  }
  return A;
}

SmallMatrix SmallSystem::right_hand_sides(const SweepPoint &point, std::size_t size) const
{
  SmallMatrix B(size, own_sources.size() + 1);
  for (std::size_t i = 0; i < size; ++i)
    B(i, own_sources.size()) = loads[i].back();
  for (std::size_t s = 0, j = 0; s < own_sources.size(); ++s)
    for (const Complex h : function_values(problem.system.sources()[own_sources[s]], point))
    {
      for (std::size_t i = 0; i < size; ++i)
        B(i, s) += h * loads[i][j];
      ++j;
    }
  return B;
}

Trial SmallSystem::solve(const SweepPoint &point, std::size_t size,
                         const std::vector<double> &load_sizes, bool with_earlier) const
{
  const std::size_t n_sources = own_sources.size();
  const SmallMatrix A = matrix(function_values(problem.system.terms(), point), size);
  const SmallMatrix B = right_hand_sides(point, size);
  const SmallMatrix Y = infgmres::solve(A, B);
  Trial trial{corner_of(Y, size, n_sources), {size, load_sizes.size()}, {}};
  for (std::size_t s = 0; s < load_sizes.size(); ++s)
    for (std::size_t i = 0; i < size; ++i)
      trial.noise_response(i, s) = load_sizes[s] * Y(i, n_sources);

  // With several combinations, a step adds a block of columns.
  const std::size_t step_width = n_sources * (problem.spacing.has_several_combinations() ? 4 : 1);
  const auto n = static_cast<std::size_t>(problem.system.rows().NumGlobalElements());
  for (const std::size_t back : Trial::steps_back)
    if (const std::size_t part = size - std::min(size, back * step_width); with_earlier && size < n)
      trial.earlier.push_back(
          corner_of(infgmres::solve(corner_of(A, part, part), corner_of(B, part, n_sources)), size,
                    n_sources));
  return trial;
}

SmallMatrix SmallSystem::term_matrix(std::size_t term, std::size_t size) const
{
  SmallVector f(matrices.size());
  f[term] = 1;
  return matrix(f, size);
}

SmallMatrix SmallSystem::load_matrix(std::size_t size) const
{
  SmallMatrix B(size, loads.empty() ? 0 : loads.front().size());
  for (std::size_t j = 0; j < B.n_columns(); ++j)
    for (std::size_t i = 0; i < size; ++i)
      B(i, j) = loads[i][j];
  return B;
}

SmallSystem SmallSystem::restricted_to(const SmallMatrix &W) const
{
  const SmallMatrix left = adjoint(W);
  const SmallMatrix B = left * load_matrix(W.n_rows());
  std::vector<std::pair<SmallMatrix, SmallMatrix>> terms;
  for (std::size_t j = 0; j < matrices.size(); ++j)
  {
    const SmallMatrix A = left * (term_matrix(j, W.n_rows()) * W);
    terms.emplace_back(A, adjoint(A));
  }

  SmallSystem result(problem, own_sources);
  for (std::size_t k = 0; k < W.n_columns(); ++k)
  {
    SmallVector row;
    for (std::size_t j = 0; j < B.n_columns(); ++j)
      row.push_back(B(k, j));
    result.add_loads(row);
    for (std::size_t j = 0; j < terms.size(); ++j)
      result.extend_term(j, terms[j].first.column(k), terms[j].second.column(k));
  }
  return result;
}
} // namespace infgmres
