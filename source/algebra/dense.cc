#include "algebra/dense.h"

#include <infgmres/base/errors.h>

#include <Epetra_LAPACK.h>

#include <algorithm>
#include <limits>

// Epetra wraps only the real routines. The last arguments are the lengths of Fortran's strings.
extern "C" void zgeev_(const char *left, const char *right, const int *n, infgmres::Complex *A,
                       const int *lda, infgmres::Complex *values, infgmres::Complex *left_vectors,
                       const int *ldl, infgmres::Complex *right_vectors, const int *ldr,
                       infgmres::Complex *work, const int *work_size, double *real_work, int *info,
                       std::size_t, std::size_t);

extern "C" void zgetrf_(const int *m, const int *n, infgmres::Complex *A, const int *lda,
                        int *pivots, int *info);
extern "C" void zgetrs_(const char *transpose, const int *n, const int *n_right_hand_sides,
                        const infgmres::Complex *A, const int *lda, const int *pivots,
                        infgmres::Complex *B, const int *ldb, int *info, std::size_t);
extern "C" void zgeqrf_(const int *m, const int *n, infgmres::Complex *A, const int *lda,
                        infgmres::Complex *tau, infgmres::Complex *work, const int *work_size,
                        int *info);

namespace infgmres
{
namespace
{
/// Enough workspace for LAPACK's blocked algorithms.
constexpr int work_per_row = 66;

std::vector<double> real_parts(const SmallVector &values)
{
  std::vector<double> parts(values.size());
  std::transform(values.begin(), values.end(), parts.begin(), [](Complex z) { return z.real(); });
  return parts;
}

/// LU with one step of refinement, which makes up for rows and columns of very different sizes.
template <typename Number>
SmallVector solve_and_refine(const std::vector<Number> &A, const std::vector<Number> &b)
{
  const int n = static_cast<int>(b.size());
  std::vector<Number> factors = A;
  std::vector<int> pivots(n);
  int info = 0;
  if constexpr (std::is_same_v<Number, double>)
    Epetra_LAPACK().GETRF(n, n, factors.data(), n, pivots.data(), &info);
  else
    zgetrf_(&n, &n, factors.data(), &n, pivots.data(), &info);
  if (info != 0)
    return SmallVector(n, std::numeric_limits<double>::quiet_NaN());

  const auto solve = [&, one = 1](std::vector<Number> y)
  {
    if constexpr (std::is_same_v<Number, double>)
      Epetra_LAPACK().GETRS('N', n, one, factors.data(), n, pivots.data(), y.data(), n, &info);
    else
      zgetrs_("N", &n, &one, factors.data(), &n, pivots.data(), y.data(), &n, &info, 1);
    return y;
  };
  const std::vector<Number> y = solve(b);
  std::vector<Number> residual = b;
  for (int j = 0; j < n; ++j)
    for (int i = 0; i < n; ++i)
      residual[i] -= A[i + j * n] * y[j];
  SmallVector result(n);
  std::transform(y.begin(), y.end(), solve(residual).begin(), result.begin(), std::plus<>());
  return result;
}
} // namespace

SmallVector operator*(const DenseMatrix<Complex> &A, const SmallVector &x)
{
  SmallVector product(A.n_rows());
  for (std::size_t j = 0; j < A.n_columns(); ++j)
    for (std::size_t i = 0; i < A.n_rows(); ++i)
      product[i] += A(i, j) * x[j];
  return product;
}

SmallVector solve(const DenseMatrix<Complex> &A, const SmallVector &b)
{
  if (b.empty() || !is_finite(A.data()))
    return SmallVector(b.size(), std::numeric_limits<double>::quiet_NaN());
  if (is_real(A.data()) && is_real(b))
    return solve_and_refine(real_parts(A.data()), real_parts(b));
  return solve_and_refine(A.data(), b);
}

std::vector<SmallVector> triangular_factor(const std::vector<SmallVector> &rows)
{
  if (rows.empty() || rows.front().empty())
    return {};
  const int m = static_cast<int>(rows.size());
  const int n = static_cast<int>(rows.front().size());
  DenseMatrix<Complex> A(m, n);
  for (int i = 0; i < m; ++i)
    for (int j = 0; j < n; ++j)
      A(i, j) = rows[i][j];
  const int work_size = work_per_row * n;
  SmallVector work(work_size);
  SmallVector tau(n);
  int info = 0;
  zgeqrf_(&m, &n, A.data().data(), &m, tau.data(), work.data(), &work_size, &info);

  std::vector<SmallVector> R(std::min(m, n), SmallVector(n));
  for (int i = 0; i < std::min(m, n); ++i)
    for (int j = i; j < n; ++j)
      R[i][j] = A(i, j);
  return R;
}

Eigensystem<Complex> eigensystem(DenseMatrix<Complex> A)
{
  const int n = static_cast<int>(A.n_rows());
  Eigensystem<Complex> result{SmallVector(n), DenseMatrix<Complex>(n, n)};
  const int work_size = work_per_row * n;
  SmallVector work(work_size);
  std::vector<double> real_work(2 * A.n_rows());
  int info = 0;
  if (n > 0)
    zgeev_("N", "V", &n, A.data().data(), &n, result.values.data(), nullptr, &n,
           result.vectors.data().data(), &n, work.data(), &work_size, real_work.data(), &info, 1,
           1);
  if (info != 0)
    result.values.clear();
  return result;
}

Eigensystem<double> eigensystem(DenseMatrix<double> K, DenseMatrix<double> M)
{
  const int n = static_cast<int>(K.n_rows());
  std::vector<double> values(n);
  std::vector<double> work(work_per_row * K.n_rows());
  int info = 0;
  Epetra_LAPACK().SYGV(1, 'V', 'U', n, K.data().data(), n, M.data().data(), n, values.data(),
                       work.data(), static_cast<int>(work.size()), &info);
  if (info != 0)
    throw RunError("LAPACK's dsygv failed with INFO = " + std::to_string(info) + ".");
  return {values, std::move(K)};
}
} // namespace infgmres
