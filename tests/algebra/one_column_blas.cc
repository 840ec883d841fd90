#include "support/dense.h"

#include <gtest/gtest.h>
#include <sys/mman.h>
#include <unistd.h>

// The test program holds these, as the program does. The names are Fortran's.
extern "C"
{
  void dgemm_(const char *, const char *, const int *, const int *, const int *, const double *,
              const double *, const int *, const double *, const int *, const double *, double *,
              const int *);
  void zgemm_(const char *, const char *, const int *, const int *, const int *,
              const infgmres::Complex *, const infgmres::Complex *, const int *,
              const infgmres::Complex *, const int *, const infgmres::Complex *,
              infgmres::Complex *, const int *);
  void dtrsm_(const char *, const char *, const char *, const char *, const int *, const int *,
              const double *, const double *, const int *, double *, const int *);
  void ztrsm_(const char *, const char *, const char *, const char *, const int *, const int *,
              const infgmres::Complex *, const infgmres::Complex *, const int *,
              infgmres::Complex *, const int *);
}

namespace infgmres::test
{
namespace
{
/// A matrix as BLAS takes it, with a gap after each column.
template <typename Number>
struct Array
{
  Array(int n_rows, int n_columns, std::mt19937 &generator)
      : dense(Dense::random(n_rows, n_columns, generator, 0.3)), stride(n_rows + 2),
        entries(std::size_t(stride) * n_columns + 1)
  {
    for (int i = 0; i < n_rows; ++i)
      for (int j = 0; j < n_columns; ++j)
      {
        Number &entry = entries[j * stride + i];
        entry = dense(i, j).real() + (i == j ? 2 : 0);
        if constexpr (std::is_same_v<Number, Complex>)
          entry *= std::polar(1.0, static_cast<double>(generator() % 7));
        dense(i, j) = entry;
      }
  }

  /// What the entries are now, whereas `dense` is what they were.
  Dense result() const
  {
    Dense now = dense;
    for (int i = 0; i < now.n_rows; ++i)
      for (int j = 0; j < now.n_columns; ++j)
        now(i, j) = entries[j * stride + i];
    return now;
  }

  Dense dense;
  int stride;
  std::vector<Number> entries;
};

Dense apply(char op, const Dense &A)
{
  Dense result = op == 'N' || op == 'n' ? A : A.transposed();
  for (Complex &entry : result.entries)
    entry = op == 'C' ? std::conj(entry) : entry;
  return result;
}

template <typename Number, typename Gemm>
void check_products(Gemm gemm)
{
  std::mt19937 generator(1);
  const auto pick = [&](int count) { return static_cast<int>(generator() % count); };
  for (int trial = 0; trial < 300; ++trial)
  {
    const char op_A = "NnTC"[pick(4)];
    const char op_B = "NNT"[pick(3)];
    const int m = pick(9);
    const int n = 1 + pick(2);
    const int k = pick(6);
    const Number alpha = pick(3) - 1;
    const Number beta = pick(3);
    const bool is_plain = op_A == 'N' || op_A == 'n';
    const Array<Number> A(is_plain ? m : k, is_plain ? k : m, generator);
    const Array<Number> B(op_B == 'N' ? k : n, op_B == 'N' ? n : k, generator);
    Array<Number> C(m, n, generator);
    gemm(&op_A, &op_B, &m, &n, &k, &alpha, A.entries.data(), &A.stride, B.entries.data(), &B.stride,
         &beta, C.entries.data(), &C.stride);
    const Dense expected = alpha * (apply(op_A, A.dense) * apply(op_B, B.dense)) + beta * C.dense;
    EXPECT_LT((C.result() - expected).norm(), 1e-13) << "trial " << trial;
  }
}

template <typename Number, typename Trsm>
void check_solves(Trsm trsm)
{
  std::mt19937 generator(2);
  const auto pick = [&](int count) { return static_cast<int>(generator() % count); };
  for (int trial = 0; trial < 300; ++trial)
  {
    const char side = "LLR"[pick(3)];
    const char triangle = "LU"[pick(2)];
    const char op = "NTC"[pick(3)];
    const char diagonal = "NU"[pick(2)];
    const int m = 1 + pick(8);
    const int n = 1 + pick(2);
    const int size = side == 'L' ? m : n;
    const Number alpha = 1 + pick(2);
    const Array<Number> A(size, size, generator);
    Array<Number> B(m, n, generator);
    trsm(&side, &triangle, &op, &diagonal, &m, &n, &alpha, A.entries.data(), &A.stride,
         B.entries.data(), &B.stride);

    Dense T = Dense::identity(size);
    for (int i = 0; i < size; ++i)
      for (int j = 0; j < size; ++j)
        if (i == j ? diagonal == 'N' : (i > j) == (triangle == 'L'))
          T(i, j) = A.dense(i, j);
    const Dense product = side == 'L' ? apply(op, T) * B.result() : B.result() * apply(op, T);
    EXPECT_LT((product - alpha * B.dense).norm(), 1e-13) << "trial " << trial;
  }
}
} // namespace

TEST(OneColumnBlas, MultipliesAsGemmDoes)
{
  check_products<double>(dgemm_);
  check_products<Complex>(zgemm_);
}

TEST(OneColumnBlas, SolvesAsTrsmDoes)
{
  check_solves<double>(dtrsm_);
  check_solves<Complex>(ztrsm_);
}

TEST(OneColumnBlas, ReadsNothingBeyondTheColumn)
{
  // The column ends where a page begins that may not be read.
  const auto page = static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
  void *pages = mmap(nullptr, 2 * page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  Complex *end = static_cast<Complex *>(pages) + page / sizeof(Complex);
  ASSERT_EQ(mprotect(end, page, PROT_NONE), 0);

  const int n = 1;
  const Complex alpha = 1;
  const Complex beta = 0;
  for (int m = 1; m <= 19; ++m)
    for (int k = 1; k <= 9; ++k)
    {
      const std::vector<Complex> A(std::size_t(m) * k, 2.0);
      std::vector<Complex> y(m);
      std::fill(end - k, end, Complex(0, 1));
      zgemm_("N", "N", &m, &n, &k, &alpha, A.data(), &m, end - k, &k, &beta, y.data(), &m);
      EXPECT_EQ(y.back(), Complex(0, 2 * k));
    }
  munmap(pages, 2 * page);
}
} // namespace infgmres::test
