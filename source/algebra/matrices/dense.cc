#include "algebra/matrices/dense.h"

#include "algebra/vectors/blas.h"

#include <Epetra_BLAS.h>
#include <Epetra_LAPACK.h>

#include <algorithm>
#include <limits>

// Epetra wraps only the real routines. The last arguments are the lengths of Fortran's strings.
extern "C" void zgeev_(const char *left, const char *right, const int *n, infgmres::Complex *A,
                       const int *lda, infgmres::Complex *values, infgmres::Complex *left_vectors,
                       const int *ldl, infgmres::Complex *right_vectors, const int *ldr,
                       infgmres::Complex *work, const int *work_size, double *real_work, int *info,
                       std::size_t, std::size_t);

extern "C" void dsygvd_(const int *type, const char *job, const char *triangle, const int *n,
                        double *A, const int *lda, double *B, const int *ldb, double *values,
                        double *work, const int *work_size, int *integers, const int *n_integers,
                        int *info, std::size_t, std::size_t);
extern "C" void zaxpy_(const int *n, const infgmres::Complex *factor, const infgmres::Complex *x,
                       const int *x_stride, infgmres::Complex *y, const int *y_stride);
extern "C" void zgemm_(const char *op_A, const char *op_B, const int *m, const int *n, const int *k,
                       const infgmres::Complex *alpha, const infgmres::Complex *A, const int *lda,
                       const infgmres::Complex *B, const int *ldb, const infgmres::Complex *beta,
                       infgmres::Complex *C, const int *ldc, std::size_t, std::size_t);
extern "C" void zgetrf_(const int *m, const int *n, infgmres::Complex *A, const int *lda,
                        int *pivots, int *info);
extern "C" void zgetrs_(const char *transpose, const int *n, const int *n_right_hand_sides,
                        const infgmres::Complex *A, const int *lda, const int *pivots,
                        infgmres::Complex *B, const int *ldb, int *info, std::size_t);
extern "C" void zgeqrf_(const int *m, const int *n, infgmres::Complex *A, const int *lda,
                        infgmres::Complex *tau, infgmres::Complex *work, const int *work_size,
                        int *info);
extern "C" void zgeqp3_(const int *m, const int *n, infgmres::Complex *A, const int *lda,
                        int *pivots, infgmres::Complex *tau, infgmres::Complex *work,
                        const int *work_size, double *real_work, int *info);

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

SmallMatrix as_column(const SmallVector &x)
{
  SmallMatrix column(x.size(), 0);
  column.append(x);
  return column;
}

/// The LU factors of a square matrix. They are real if it is.
class DenseLu
{
public:
  explicit DenseLu(const SmallMatrix &A) : n(static_cast<int>(A.n_rows())), pivots(n)
  {
    if (is_real(A.data()))
      Epetra_LAPACK().GETRF(n, n, (real = real_parts(A.data())).data(), n, pivots.data(), &info);
    else
      zgetrf_(&n, &n, (complex = A.data()).data(), &n, pivots.data(), &info);
  }

  bool is_singular() const { return info != 0; }

  SmallMatrix solve(SmallMatrix B)
  {
    SmallVector &entries = B.data();
    const int width = static_cast<int>(B.n_columns());
    if (real.empty())
    {
      zgetrs_("N", &n, &width, complex.data(), &n, pivots.data(), entries.data(), &n, &info, 1);
      return B;
    }
    std::vector<double> parts = real_parts(entries);
    for (const Complex entry : entries)
      parts.push_back(entry.imag());
    Epetra_LAPACK().GETRS('N', n, 2 * width, real.data(), n, pivots.data(), parts.data(), n, &info);
    for (std::size_t k = 0; k < entries.size(); ++k)
      entries[k] = {parts[k], parts[entries.size() + k]};
    return B;
  }

private:
  int n;
  std::vector<int> pivots;
  std::vector<double> real;
  SmallVector complex;
  int info = 0;
};
} // namespace

void add_multiple(Complex factor, const SmallMatrix &A, SmallMatrix &B)
{
  const int n = static_cast<int>(B.data().size());
  const int stride = 1;
  zaxpy_(&n, &factor, A.data().data(), &stride, B.data().data(), &stride);
}

SmallMatrix sum_of(const std::vector<SmallMatrix> &terms, const SmallVector &factors)
{
  SmallMatrix sum(terms.front().n_rows(), terms.front().n_columns());
  for (std::size_t j = 0; j < terms.size(); ++j)
    add_multiple(factors[j], terms[j], sum);
  return sum;
}

void add_product(Complex factor, const SmallMatrix &A, const SmallMatrix &B, SmallMatrix &C)
{
  const int m = static_cast<int>(A.n_rows());
  const int n = static_cast<int>(B.n_columns());
  const int k = static_cast<int>(B.n_rows());
  if (m == 0 || n == 0 || k == 0)
    return;

  // One column may go to zgemv, which in OpenBLAS 0.3.21 reads past its end.
  SmallVector padded = n == 1 ? B.data() : SmallVector();
  padded.emplace_back();
  const Complex one = 1;
  zgemm_("N", "N", &m, &n, &k, &factor, A.data().data(), &m, (n == 1 ? padded : B.data()).data(),
         &k, &one, C.data().data(), &m, 1, 1);
}

SmallMatrix operator*(const SmallMatrix &A, const SmallMatrix &B)
{
  if (constexpr std::size_t many_columns = 8; B.n_columns() >= many_columns && is_real(A.data()))
    return real_part(A) * B;
  SmallMatrix product(A.n_rows(), B.n_columns());
  add_product(1, A, B, product);
  return product;
}

SmallVector operator*(const SmallMatrix &A, const SmallVector &x)
{
  return std::move((A * as_column(x)).data());
}

SmallMatrix operator*(const DenseMatrix<double> &A, const SmallMatrix &B)
{
  const int m = static_cast<int>(A.n_rows());
  const int k = static_cast<int>(B.n_rows());
  SmallMatrix product(m, B.n_columns());
  if (product.data().empty() || k == 0)
    return product;
  std::vector<double> parts = real_parts(B.data());
  for (const Complex entry : B.data())
    parts.push_back(entry.imag());
  const std::size_t size = product.data().size();
  std::vector<double> results(2 * size);
  Epetra_BLAS().GEMM('N', 'N', m, 2 * static_cast<int>(B.n_columns()), k, 1.0, A.data().data(), m,
                     parts.data(), k, 0.0, results.data(), m);
  for (std::size_t i = 0; i < size; ++i)
    product.data()[i] = {results[i], results[size + i]};
  return product;
}

DenseMatrix<double> real_part(const SmallMatrix &A)
{
  DenseMatrix<double> result(A.n_rows(), A.n_columns());
  result.data() = real_parts(A.data());
  return result;
}

SmallMatrix adjoint(const SmallMatrix &A)
{
  SmallMatrix result(A.n_columns(), A.n_rows());
  for (std::size_t j = 0; j < A.n_columns(); ++j)
    for (std::size_t i = 0; i < A.n_rows(); ++i)
      result(j, i) = std::conj(A(i, j));
  return result;
}

double column_norm(const SmallMatrix &A, std::size_t j)
{
  return blas::norm(2 * static_cast<int>(A.n_rows()),
                    reinterpret_cast<const double *>(A.data().data() + j * A.n_rows()));
}

SmallMatrix solve(const SmallMatrix &A, const SmallMatrix &B)
{
  SmallMatrix X = B;
  if (X.data().empty())
    return X;
  DenseLu factors(A);
  if (factors.is_singular())
  {
    X.data().assign(X.data().size(), std::numeric_limits<double>::quiet_NaN());
    return X;
  }
  X = factors.solve(std::move(X));

  // One step of refinement makes up for rows and columns of very different sizes. For many
  // right-hand sides, it would double the work.
  constexpr std::size_t most_refined = 16;
  if (B.n_columns() > most_refined)
    return X;
  SmallMatrix residual = B;
  add_product(-1, A, X, residual);
  const SmallMatrix correction = factors.solve(std::move(residual));
  std::transform(X.data().begin(), X.data().end(), correction.data().begin(), X.data().begin(),
                 std::plus<>());
  return X;
}

SmallVector solve(const SmallMatrix &A, const SmallVector &b)
{
  return std::move(solve(A, as_column(b)).data());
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

std::vector<std::pair<std::size_t, double>> pivoted_columns(SmallMatrix A)
{
  const int m = static_cast<int>(A.n_rows());
  const int n = static_cast<int>(A.n_columns());
  const int work_size = work_per_row * (n + 1);
  SmallVector work(work_size);
  SmallVector tau(n);
  std::vector<double> real_work(2 * A.n_columns());
  std::vector<int> pivots(n);
  int info = 0;
  if (m > 0 && n > 0)
    zgeqp3_(&m, &n, A.data().data(), &m, pivots.data(), tau.data(), work.data(), &work_size,
            real_work.data(), &info);
  std::vector<std::pair<std::size_t, double>> columns(std::min(m, n));
  for (std::size_t k = 0; k < columns.size(); ++k)
    columns[k] = {pivots[k] - 1, std::abs(A(k, k))};
  return columns;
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

SmallVector eigenvalues(DenseMatrix<double> A)
{
  const int n = static_cast<int>(A.n_rows());
  std::vector<double> real(n);
  std::vector<double> imaginary(n);
  std::vector<double> work(work_per_row * A.n_rows());
  int info = 0;
  if (n > 0)
    Epetra_LAPACK().GEEV('N', 'N', n, A.data().data(), n, real.data(), imaginary.data(), nullptr, 1,
                         nullptr, 1, work.data(), static_cast<int>(work.size()), &info);
  SmallVector values(info == 0 ? n : 0);
  for (std::size_t k = 0; k < values.size(); ++k)
    values[k] = {real[k], imaginary[k]};
  return values;
}

Eigensystem<double> eigensystem(DenseMatrix<double> K, DenseMatrix<double> M)
{
  const int n = static_cast<int>(K.n_rows());
  std::vector<double> values(n);
  const int type = 1;
  const int work_size = 1 + (work_per_row + 2 * n) * n;
  const int n_integers = 3 + 5 * n;
  std::vector<double> work(work_size);
  std::vector<int> integers(n_integers);
  int info = 0;
  if (n > 0)
    dsygvd_(&type, "V", "U", &n, K.data().data(), &n, M.data().data(), &n, values.data(),
            work.data(), &work_size, integers.data(), &n_integers, &info, 1, 1);
  if (info != 0)
    values.clear();
  return {values, std::move(K)};
}
} // namespace infgmres
