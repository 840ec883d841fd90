// MUMPS solves for one right-hand side by GEMM and TRSM, which copy all of the factors into buffers
// first. These definitions come before those of the BLAS, and pass such calls to GEMV and TRSV.
//
// They belong to the program and the Python module, where only what the module has loaded sees
// them. A library has no business replacing its user's BLAS routines.

#include <dlfcn.h>

#include <complex>
#include <cstdio>
#include <cstdlib>
#include <string>
#include <vector>

namespace
{
using Complex = std::complex<double>;

/// Fortran passes the length of each character argument after all others.
using Length = std::size_t;

template <typename Number>
using Gemm = void(const char *, const char *, const int *, const int *, const int *, const Number *,
                  const Number *, const int *, const Number *, const int *, const Number *,
                  Number *, const int *, Length, Length);
template <typename Number>
using Gemv = void(const char *, const int *, const int *, const Number *, const Number *,
                  const int *, const Number *, const int *, const Number *, Number *, const int *,
                  Length);
template <typename Number>
using Trsm = void(const char *, const char *, const char *, const char *, const int *, const int *,
                  const Number *, const Number *, const int *, Number *, const int *, Length,
                  Length, Length, Length);
template <typename Number>
using Trsv = void(const char *, const char *, const char *, const int *, const Number *,
                  const int *, Number *, const int *, Length, Length, Length);

/// A routine of the BLAS itself. There is none to find if that was linked statically.
template <template <typename> typename Routine, typename Number>
Routine<Number> *original(const std::string &name)
{
  const std::string symbol = (std::is_same_v<Number, double> ? "d" : "z") + name + "_";
  void *routine = dlsym(RTLD_NEXT, symbol.c_str());
  if (routine == nullptr)
  {
    std::fprintf(stderr, "No shared library has %s. Link infgmres with a shared BLAS.\n",
                 symbol.c_str());
    std::_Exit(1);
  }
  return reinterpret_cast<Routine<Number> *>(routine);
}

/// The zgemv of OpenBLAS 0.3.21 reads past the end of x, so it gets a copy with room after it.
const Complex *padded(const Complex *x, int size)
{
  constexpr int room = 4;
  thread_local std::vector<Complex> copy;
  copy.assign(x, x + size);
  copy.resize(size + room);
  return copy.data();
}

const double *padded(const double *x, int /*size*/)
{
  return x;
}

constexpr int one = 1;

template <typename Number>
void multiply(const char *op_A, const char *op_B, const int *m, const int *n, const int *k,
              const Number *alpha, const Number *A, const int *stride_A, const Number *B,
              const int *stride_B, const Number *beta, Number *C, const int *stride_C)
{
  static const auto gemm = original<Gemm, Number>("gemm");
  static const auto gemv = original<Gemv, Number>("gemv");
  const bool is_plain = *op_A == 'N' || *op_A == 'n';
  // With k = 0, GEMM scales its result and GEMV does not.
  if (*n == 1 && *k > 0 && *op_B == 'N')
    gemv(op_A, is_plain ? m : k, is_plain ? k : m, alpha, A, stride_A, is_plain ? padded(B, *k) : B,
         &one, beta, C, &one, 1);
  else
    gemm(op_A, op_B, m, n, k, alpha, A, stride_A, B, stride_B, beta, C, stride_C, 1, 1);
}

template <typename Number>
void solve(const char *side, const char *triangle, const char *op, const char *diagonal,
           const int *m, const int *n, const Number *alpha, const Number *A, const int *stride_A,
           Number *B, const int *stride_B)
{
  static const auto trsm = original<Trsm, Number>("trsm");
  static const auto trsv = original<Trsv, Number>("trsv");
  if (*n == 1 && *side == 'L' && *alpha == 1.0)
    trsv(triangle, op, diagonal, m, A, stride_A, B, &one, 1, 1, 1);
  else
    trsm(side, triangle, op, diagonal, m, n, alpha, A, stride_A, B, stride_B, 1, 1, 1, 1);
}
} // namespace

extern "C"
{
  void dgemm_(const char *op_A, const char *op_B, const int *m, const int *n, const int *k,
              const double *alpha, const double *A, const int *stride_A, const double *B,
              const int *stride_B, const double *beta, double *C, const int *stride_C)
  {
    multiply(op_A, op_B, m, n, k, alpha, A, stride_A, B, stride_B, beta, C, stride_C);
  }

  void zgemm_(const char *op_A, const char *op_B, const int *m, const int *n, const int *k,
              const Complex *alpha, const Complex *A, const int *stride_A, const Complex *B,
              const int *stride_B, const Complex *beta, Complex *C, const int *stride_C)
  {
    multiply(op_A, op_B, m, n, k, alpha, A, stride_A, B, stride_B, beta, C, stride_C);
  }

  void dtrsm_(const char *side, const char *triangle, const char *op, const char *diagonal,
              const int *m, const int *n, const double *alpha, const double *A, const int *stride_A,
              double *B, const int *stride_B)
  {
    solve(side, triangle, op, diagonal, m, n, alpha, A, stride_A, B, stride_B);
  }

  void ztrsm_(const char *side, const char *triangle, const char *op, const char *diagonal,
              const int *m, const int *n, const Complex *alpha, const Complex *A,
              const int *stride_A, Complex *B, const int *stride_B)
  {
    solve(side, triangle, op, diagonal, m, n, alpha, A, stride_A, B, stride_B);
  }
}
