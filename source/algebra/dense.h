#pragma once

#include "algebra/vector.h"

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
  std::vector<Number> &data() { return entries; }
  const std::vector<Number> &data() const { return entries; }

private:
  std::size_t height;
  std::size_t width;
  std::vector<Number> entries;
};

SmallVector operator*(const DenseMatrix<Complex> &A, const SmallVector &x);

/// A⁻¹ b, in real arithmetic if both are real. It is not finite if A is singular.
SmallVector solve(const DenseMatrix<Complex> &A, const SmallVector &b);

/// The rows of R in the QR factorization of the matrix with these @p rows.
std::vector<SmallVector> triangular_factor(const std::vector<SmallVector> &rows);

template <typename Number>
struct Eigensystem
{
  std::vector<Number> values;
  /// One in each column.
  DenseMatrix<Number> vectors;
};

/// The eigenvalues and unit eigenvectors of @p A. There are none if the QR algorithm fails.
Eigensystem<Complex> eigensystem(DenseMatrix<Complex> A);

/// K x = λ M x, for symmetric K and positive definite M. The λ increase, and xᵀ M x = 1.
Eigensystem<double> eigensystem(DenseMatrix<double> K, DenseMatrix<double> M);
} // namespace infgmres
