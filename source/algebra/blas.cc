#include "algebra/blas.h"

#include "base/machine.h"

#include <Epetra_BLAS.h>

#include <dlfcn.h>

#include <cstdlib>

namespace infgmres::blas
{
void add_product(int n_rows, int n_columns, const double *A, int stride, const double *x, double *y)
{
  Epetra_BLAS().GEMV('N', n_rows, n_columns, 1.0, A, stride, x, 1.0, y);
}

void add_transposed_product(int n_rows, int n_columns, const double *A, int stride, const double *x,
                            double *y)
{
  Epetra_BLAS().GEMV('T', n_rows, n_columns, 1.0, A, stride, x, 1.0, y);
}

void add_multiple(int n, double a, const double *x, double *y)
{
  if (a != 0)
    Epetra_BLAS().AXPY(n, a, x, y);
}

double dot(int n, const double *x, const double *y)
{
  return Epetra_BLAS().DOT(n, x, y);
}

double norm(int n, const double *x)
{
  return Epetra_BLAS().NRM2(n, x);
}

void share_cores(const Communicator &communicator)
{
  const int threads = cores_per_rank(communicator);

  // Which BLAS is loaded is decided by the system, not at link time.
  void *set_threads = dlsym(RTLD_DEFAULT, "openblas_set_num_threads");
  if (set_threads != nullptr && std::getenv("OPENBLAS_NUM_THREADS") == nullptr &&
      std::getenv("OMP_NUM_THREADS") == nullptr)
    reinterpret_cast<void (*)(int)>(set_threads)(threads);
}
} // namespace infgmres::blas
