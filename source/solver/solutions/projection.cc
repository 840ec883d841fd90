#include "solver/solutions/projection.h"

#include "algebra/matrices/sparse.h"
#include "algebra/vectors/blas.h"

#include <algorithm>
#include <deque>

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

void Projection::GrowingMatrix::append(std::size_t size, const SmallVector &column,
                                       const SmallVector &conjugate_row)
{
  for (std::size_t k = 0; k + 1 < 2 * size; ++k)
  {
    const Complex entry = k < size ? column[k] : std::conj(conjugate_row[k - size]);
    parts[0].push_back(entry.real());
    parts[1].push_back(entry.imag());
    is_complex = is_complex || entry.imag() != 0;
  }
}

Projection::Projection(const SweepProblem &problem, std::vector<std::size_t> sources,
                       Scaling scaling, bool is_scaled)
    : system(problem.system), own_sources(std::move(sources)), own_scaling(std::move(scaling)),
      T(is_scaled ? test_matrix(own_scaling, system, problem.magnitudes) : nullptr),
      noise(random_vector(system.rows())),
      Z(system.rows(), is_scaled ? own_scaling.inner_product() : nullptr),
      matrices(system.terms().size()), factor_products(system.terms().size())
{
  if (own_scaling.rows)
    noise.divide_entries(*own_scaling.rows);
}

void Projection::grow_by_sketch()
{
  Z.get()->absorb_by_sketch();
  is_sketched = true;
}

std::vector<SmallVector> Projection::extend(const std::vector<Vector> &columns,
                                            const std::vector<std::vector<Vector>> &products,
                                            const std::vector<const Vector *> &extra)
{
  // The new column is Zᴴ Tᵀ A z. As A is real, the new row is the conjugate of Zᴴ Aᵀ T z.
  std::deque<Vector> made;
  const auto is_hermitian = [&](std::size_t j) { return system.is_symmetric(j) && !T; };

  std::vector<const Vector *> tests;
  std::vector<const Vector *> vectors;
  for (std::size_t k = 0; k < columns.size(); ++k)
  {
    tests.push_back(T ? &made.emplace_back(multiply(*T, columns[k])) : &columns[k]);
    for (std::size_t j = 0; j < matrices.size(); ++j)
      if (!system.terms()[j].right_factor)
      {
        vectors.push_back(T ? &made.emplace_back(multiply_transposed(*T, products[k][j]))
                            : &products[k][j]);
        if (!is_hermitian(j))
          vectors.push_back(
              &made.emplace_back(multiply_transposed(*system.terms()[j].matrix, *tests[k])));
      }
  }
  vectors.insert(vectors.end(), extra.begin(), extra.end());
  const std::vector<SmallVector> projected = Z.get()->products(vectors, n_columns + columns.size());

  auto next = projected.begin();
  for (std::size_t k = 0; k < columns.size(); ++k)
  {
    ++n_columns;
    extend_right_hand_sides(*tests[k]);
    for (std::size_t j = 0; j < matrices.size(); ++j)
      if (system.terms()[j].right_factor)
        extend_from_factors(j, columns[k], *tests[k]);
      else
      {
        const SmallVector &column = *next++;
        matrices[j].append(n_columns, column, is_hermitian(j) ? column : *next++);
      }
  }
  return {next, projected.end()};
}

void Projection::extend_right_hand_sides(const Vector &test)
{
  SmallVector &products = loads.emplace_back();
  for (const std::size_t source : own_sources)
    for (const SplitForm::SourceTerm &term : system.sources()[source])
      products.push_back(local_inner_product(test, *term.vector));
  products.push_back(local_inner_product(test, noise.trilinos()));
  system.communicator().sum(products);
}

void Projection::extend_from_factors(std::size_t j, const Vector &z, const Vector &test)
{
  auto &[left, right] = factor_products[j];
  left.push_back(multiply_transposed(*system.terms()[j].matrix, test).gather());
  right.push_back(multiply_transposed(*system.terms()[j].right_factor, z).gather());
  SmallVector column;
  SmallVector conjugate_row;
  for (std::size_t k = 0; k < n_columns; ++k)
  {
    column.push_back(inner_product(left[k], right.back()));
    conjugate_row.push_back(inner_product(right[k], left.back()));
  }
  matrices[j].append(n_columns, column, conjugate_row);
}

SmallMatrix Projection::matrix(const SmallVector &f, std::size_t size) const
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

SmallMatrix Projection::right_hand_sides(Complex mu, std::size_t size) const
{
  SmallMatrix B(size, own_sources.size() + 1);
  for (std::size_t i = 0; i < size; ++i)
    B(i, own_sources.size()) = loads[i].back();
  for (std::size_t s = 0, j = 0; s < own_sources.size(); ++s)
    for (const Complex h : function_values(system.sources()[own_sources[s]], mu))
    {
      for (std::size_t i = 0; i < size; ++i)
        B(i, s) += h * loads[i][j];
      ++j;
    }
  return B;
}

Trial Projection::solve(Complex mu, std::size_t size, const std::vector<double> &load_sizes,
                        bool with_earlier) const
{
  const std::size_t n_sources = own_sources.size();
  const SmallMatrix A = matrix(function_values(system.terms(), mu), size);
  const SmallMatrix B = right_hand_sides(mu, size);
  const SmallMatrix Y = infgmres::solve(A, B);
  Trial trial{corner_of(Y, size, n_sources), {size, load_sizes.size()}, {}};
  for (std::size_t s = 0; s < load_sizes.size(); ++s)
    for (std::size_t i = 0; i < size; ++i)
      trial.noise_response(i, s) = load_sizes[s] * Y(i, n_sources);

  const auto n = static_cast<std::size_t>(system.rows().NumGlobalElements());
  for (const std::size_t back : Trial::steps_back)
    if (const std::size_t part = size - std::min(size, back * n_sources); with_earlier && size < n)
      trial.earlier.push_back(
          corner_of(infgmres::solve(corner_of(A, part, part), corner_of(B, part, n_sources)), size,
                    n_sources));
  return trial;
}

SmallVector GalerkinSolution::coordinates(Complex mu, std::size_t source) const
{
  if (!latest || latest->mu != mu || latest->size != size())
    latest = {mu, size(), projection->solve(mu, size(), {}, false).coordinates};
  return latest->coordinates.column(std::find(sources().begin(), sources().end(), source) -
                                    sources().begin());
}
} // namespace infgmres
