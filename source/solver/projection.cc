#include "solver/projection.h"

#include "algebra/blas.h"
#include "algebra/sparse.h"

#include <deque>

namespace infgmres
{
void Projection::GrowingMatrix::append(const SmallVector &column, const SmallVector &row)
{
  for (const SmallVector *entries : {&column, &row})
    for (const Complex entry : *entries)
    {
      parts[0].push_back(entry.real());
      parts[1].push_back(entry.imag());
      is_complex = is_complex || entry.imag() != 0;
    }
}

Projection::Projection(const System &system, std::size_t source)
    : system(system), source(source), Z(system.rows()), matrices(system.terms().size()),
      factor_products(system.terms().size()), right_hand_sides(system.sources()[source].size())
{
}

void Projection::extend(const Vector &z, const std::vector<Vector> &products)
{
  // The new column is Zᴴ A z. As A is real, the new row is the conjugate of Zᴴ Aᵀ z.
  std::vector<const Vector *> vectors;
  std::deque<Vector> transposed;
  for (std::size_t j = 0; j < matrices.size(); ++j)
    if (!system.terms()[j].right_factor)
    {
      vectors.push_back(&products[j]);
      if (!system.is_symmetric(j))
        vectors.push_back(
            &transposed.emplace_back(multiply_transposed(*system.terms()[j].matrix, z)));
    }
  const std::vector<SmallVector> projected = Z.get()->products(vectors, n_columns + 1);

  auto next = projected.begin();
  for (std::size_t j = 0; j < matrices.size(); ++j)
    if (system.terms()[j].right_factor)
      extend_from_factors(j, z);
    else
    {
      const SmallVector &column = *next++;
      SmallVector row = system.is_symmetric(j) ? column : *next++;
      row.pop_back();
      for (Complex &entry : row)
        entry = std::conj(entry);
      matrices[j].append(column, row);
    }

  for (std::size_t j = 0; j < right_hand_sides.size(); ++j)
  {
    SmallVector product{0};
    const double *b = system.sources()[source][j].vector->Values();
    for (int p = 0; p < z.n_parts(); ++p)
      product[0] += (p == 0 ? 1 : Complex(0, -1)) * blas::dot(z.local_size(), z.part(p), b);
    system.communicator().sum(product);
    right_hand_sides[j].push_back(product[0]);
  }
  ++n_columns;
}

void Projection::extend_from_factors(std::size_t j, const Vector &z)
{
  auto &[left, right] = factor_products[j];
  left.push_back(multiply_transposed(*system.terms()[j].matrix, z).gather());
  right.push_back(multiply_transposed(*system.terms()[j].right_factor, z).gather());
  SmallVector column;
  SmallVector row;
  for (std::size_t k = 0; k <= n_columns; ++k)
  {
    column.push_back(inner_product(left[k], right.back()));
    if (k < n_columns)
      row.push_back(inner_product(left.back(), right[k]));
  }
  matrices[j].append(column, row);
}

DenseMatrix<Complex> Projection::matrix(const SmallVector &f, std::size_t size) const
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

  DenseMatrix<Complex> A(size, size);
  for (std::size_t m = 0, next = 0; m < size; ++m)
  {
    for (std::size_t i = 0; i <= m; ++i, ++next)
      A(i, m) = {real[next], imaginary[next]};
    for (std::size_t k = 0; k < m; ++k, ++next)
      A(m, k) = {real[next], imaginary[next]};
  }
  return A;
}

SmallVector Projection::solve(Complex mu, std::size_t size) const
{
  const SmallVector h = function_values(system.sources()[source], mu);
  SmallVector b(size);
  for (std::size_t j = 0; j < h.size(); ++j)
    for (std::size_t i = 0; i < size; ++i)
      b[i] += h[j] * right_hand_sides[j][i];
  return infgmres::solve(matrix(function_values(system.terms(), mu), size), b);
}
} // namespace infgmres
