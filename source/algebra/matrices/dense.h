#pragma once

#include "algebra/vectors/vector.h"

namespace infgmres
{
/// A small matrix that every rank holds whole, stored by columns as LAPACK wants it.
template <typename Number>
class DenseMatrix
{
public:
  DenseMatrix(std::size_t n_rows, std::size_t n_columns)
      : height(n_rows), width(n_columns), entries(n_rows * n_columns)
  {
  }

  std::size_t n_rows() const { return height; }
  std::size_t n_columns() const { return width; }
  Number &operator()(std::size_t i, std::size_t j) { return entries[i + j * height]; }
  Number operator()(std::size_t i, std::size_t j) const { return entries[i + j * height]; }
  SmallVector column(std::size_t j) const
  {
    return {entries.data() + j * height, entries.data() + (j + 1) * height};
  }

  /// Append @p column, with zeros after it if it is short.
  void append(const std::vector<Number> &column)
  {
    entries.insert(entries.end(), column.begin(), column.end());
    entries.resize(height * ++width);
  }

  void append(const DenseMatrix &columns)
  {
    entries.insert(entries.end(), columns.entries.begin(), columns.entries.end());
    width += columns.width;
  }

  std::vector<Number> &data() { return entries; }
  const std::vector<Number> &data() const { return entries; }

private:
  std::size_t height;
  std::size_t width;
  std::vector<Number> entries;
};

using SmallMatrix = DenseMatrix<Complex>;

/// B += @p factor A, on as many columns as B has.
void add_multiple(Complex factor, const SmallMatrix &A, SmallMatrix &B);

/// Σ c_j A_j, for one or more @p terms.
SmallMatrix sum_of(const std::vector<SmallMatrix> &terms, const SmallVector &factors);

/// C += @p factor A B. Only as many columns of A count as B has rows.
void add_product(Complex factor, const SmallMatrix &A, const SmallMatrix &B, SmallMatrix &C);

/// A B and A x, in the same sense.
SmallMatrix operator*(const SmallMatrix &A, const SmallMatrix &B);
SmallVector operator*(const SmallMatrix &A, const SmallVector &x);

/// The same for a real A, in half the operations.
SmallMatrix operator*(const DenseMatrix<double> &A, const SmallMatrix &B);

DenseMatrix<double> real_part(const SmallMatrix &A);

/// Aᴴ
SmallMatrix adjoint(const SmallMatrix &A);

/// The 2-norm of column @p j.
double column_norm(const SmallMatrix &A, std::size_t j);

/// A⁻¹ B, with real factors if A is real. It is not finite if A is singular.
SmallMatrix solve(const SmallMatrix &A, const SmallMatrix &B);
SmallVector solve(const SmallMatrix &A, const SmallVector &b);

/// The rows of R in the QR factorization of the matrix with these @p rows.
std::vector<SmallVector> triangular_factor(const std::vector<SmallVector> &rows);

/// The columns of @p A by their numbers, each the longest once those before are projected out, with
/// that length. There are as many as it has rows or columns, whichever is less.
std::vector<std::pair<std::size_t, double>> pivoted_columns(SmallMatrix A);

template <typename Number>
struct Eigensystem
{
  std::vector<Number> values;
  /// One in each column.
  DenseMatrix<Number> vectors;
};

/// The eigenvalues and unit eigenvectors of @p A. There are none if the QR algorithm fails.
Eigensystem<Complex> eigensystem(DenseMatrix<Complex> A);

/// The same without the vectors.
SmallVector eigenvalues(DenseMatrix<double> A);

/// K x = λ M x, for symmetric K and positive definite M. The λ increase, and xᵀ M x = 1.
/// There are none if M is not definite.
Eigensystem<double> eigensystem(DenseMatrix<double> K, DenseMatrix<double> M);
} // namespace infgmres
