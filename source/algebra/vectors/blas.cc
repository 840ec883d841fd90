#include "algebra/vectors/blas.h"

#include "base/process/machine.h"

#include <Epetra_BLAS.h>

#include <dlfcn.h>

#include <cmath>
#include <cstdlib>

namespace infgmres::blas
{
namespace
{
/// Zero while the threads are not ours to set.
int own_cores = 0;
int earlier_threads = 1;

void set_threads(int count)
{
  // Which BLAS is loaded is decided by the system, not at link time.
  static void *const setter = dlsym(RTLD_DEFAULT, "openblas_set_num_threads");
  if (setter != nullptr && own_cores > 0)
    reinterpret_cast<void (*)(int)>(setter)(count);
}
} // namespace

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
  // NRM2 is safe from overflow and underflow, and several times slower.
  constexpr double least_safe_square = 1e-250;
  const double square = dot(n, x, x);
  return square > least_safe_square && std::isfinite(square) ? std::sqrt(square)
                                                             : Epetra_BLAS().NRM2(n, x);
}

void share_cores(const Communicator &communicator)
{
  const int cores = cores_per_rank(communicator);
  if (std::getenv("OPENBLAS_NUM_THREADS") == nullptr && std::getenv("OMP_NUM_THREADS") == nullptr)
    own_cores = cores;
  if (void *const getter = dlsym(RTLD_DEFAULT, "openblas_get_num_threads"))
    earlier_threads = reinterpret_cast<int (*)()>(getter)();
  set_threads(1);
}

void release_cores()
{
  set_threads(earlier_threads);
  own_cores = 0;
}

void claim_buffer()
{
  // Smaller products do without it.
  constexpr int n = 128;
  std::vector<double> numbers(std::size_t(2) * n * n);
  Epetra_BLAS().GEMM('N', 'N', n, n, n, 1, numbers.data(), n, numbers.data(), n, 0,
                     &numbers[numbers.size() / 2], n);
}

AllCores::AllCores()
{
  set_threads(own_cores);
}

AllCores::~AllCores()
{
  set_threads(1);
}
} // namespace infgmres::blas
