#include "algebra/dense.h"

#include <infgmres/base/errors.h>

#include <Epetra_LAPACK.h>

// Epetra wraps only the real routines. The last arguments are the lengths of Fortran's strings.
extern "C" void zgeev_(const char *left, const char *right, const int *n, infgmres::Complex *A,
                       const int *lda, infgmres::Complex *values, infgmres::Complex *left_vectors,
                       const int *ldl, infgmres::Complex *right_vectors, const int *ldr,
                       infgmres::Complex *work, const int *work_size, double *real_work, int *info,
                       std::size_t, std::size_t);

namespace infgmres
{
namespace
{
/// Enough workspace for LAPACK's blocked algorithms.
constexpr int work_per_row = 66;
} // namespace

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
