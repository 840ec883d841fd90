#include "algebra/condensation/dense_front.h"

#include "base/machine.h"

#include <algorithm>
#include <limits>

extern "C"
{
  void dgemm_(const char *, const char *, const int *, const int *, const int *, const double *,
              const double *, const int *, const double *, const int *, const double *, double *,
              const int *);
  void zgemm_(const char *, const char *, const int *, const int *, const int *, const void *,
              const void *, const int *, const void *, const int *, const void *, void *,
              const int *);
  void dger_(const int *, const int *, const double *, const double *, const int *, const double *,
             const int *, double *, const int *);
  void zgeru_(const int *, const int *, const void *, const void *, const int *, const void *,
              const int *, void *, const int *);
  void dscal_(const int *, const double *, double *, const int *);
  void zscal_(const int *, const void *, void *, const int *);
  int idamax_(const int *, const double *, const int *);
  int izamax_(const int *, const void *, const int *);
}

namespace infgmres
{
namespace
{
template <typename Number>
struct Routines
{
  static constexpr auto gemm = dgemm_;
  static constexpr auto ger = dger_;
  static constexpr auto scal = dscal_;
  static constexpr auto iamax = idamax_;
};

template <>
struct Routines<std::complex<double>>
{
  static constexpr auto gemm = zgemm_;
  static constexpr auto ger = zgeru_;
  static constexpr auto scal = zscal_;
  static constexpr auto iamax = izamax_;
};

constexpr int unit_step = 1;

/// Keeps columns whose length is a power of two from competing for the same part of the cache.
constexpr int padding = 4;

/// So many columns are eliminated one by one, without a matrix product.
constexpr int narrow_panel = 8;
} // namespace

template <typename Number>
void DenseFront<Number>::reserve(int n_unknowns)
{
  if (n_unknowns <= capacity)
    return;
  // What is never written takes no memory, and leaves room for pivots that are delayed.
  capacity = n_unknowns + n_unknowns / 32;
  memory.reset();
  memory = allocate_long_array(std::size_t(capacity + padding) * capacity * parts_of<Number>);
  entries = reinterpret_cast<Number *>(memory.get());
}

template <typename Number>
void DenseFront<Number>::reset(const std::vector<int> &unknowns)
{
  rows = unknowns;
  reserve(size());
  stride = size() + (size() % 64 == 0 ? padding : 0);
  for (int j = 0; j < size(); ++j)
    std::fill(column(j) + std::max(0, j - update_width()), column(j) + size(), Number());
}

template <typename Number>
int DenseFront<Number>::eliminate(int n_candidates)
{
  const int done = eliminate_between(0, n_candidates);
  update(n_candidates, size(), 0, done);
  return done;
}

template <typename Number>
int DenseFront<Number>::eliminate_between(int first, int end)
{
  // A candidate that has failed may pass once others have gone.
  for (int before = -1; before < first && first < end;)
  {
    before = first;
    first = try_each(first, end);
  }
  return first;
}

template <typename Number>
int DenseFront<Number>::try_each(int first, int end)
{
  if (end - first <= narrow_panel)
  {
    for (int untried_end = end; first < untried_end;)
      if (try_pivot(first, end))
        ++first;
      else
        swap(first, --untried_end);
    return first;
  }

  const int middle = first + (end - first + narrow_panel) / (2 * narrow_panel) * narrow_panel;
  const int half_done = try_each(first, middle);
  update(middle, end, first, half_done);
  int untried_end = end;
  for (int failed = middle; failed-- > half_done;)
    swap(failed, --untried_end);
  const int done = try_each(half_done, untried_end);
  update(untried_end, end, half_done, done);
  return done;
}

template <typename Number>
bool DenseFront<Number>::try_pivot(int j, int end)
{
  // As in MUMPS, no entry of L may be much above 100.
  constexpr double threshold = 0.01;
  Number *const diagonal = column(j) + j;
  const int length = size() - j;
  const double largest =
      rough_size(diagonal[Routines<Number>::iamax(&length, diagonal, &unit_step) - 1]);
  if (!(rough_size(*diagonal) >= std::max(threshold * largest, std::numeric_limits<double>::min())))
    return false;

  const int n_below = length - 1;
  const int n_later = end - j - 1;
  const Number inverse = 1.0 / *diagonal;
  if (const Number factor = -inverse; n_later > 0)
    Routines<Number>::ger(&n_below, &n_later, &factor, diagonal + 1, &unit_step, diagonal + 1,
                          &unit_step, diagonal + stride + 1, &stride);
  Routines<Number>::scal(&n_below, &inverse, diagonal + 1, &unit_step);
  return true;
}

template <typename Number>
void DenseFront<Number>::update(int first_column, int end_column, int first_pivot, int end_pivot)
{
  const int depth = end_pivot - first_pivot;
  const Number one = 1;
  const Number minus_one = -1;
  for (int j = first_column; depth > 0 && j < end_column; j += update_width())
  {
    const int width = std::min(update_width(), end_column - j);
    const int height = size() - j;
    scaled_rows.resize(std::max(scaled_rows.size(), std::size_t(width) * depth));
    Number *next = scaled_rows.data();
    for (int k = first_pivot; k < end_pivot; ++k)
    {
      const Number pivot = column(k)[k];
      for (int i = 0; i < width; ++i)
        *next++ = pivot * column(k)[j + i];
    }
    Routines<Number>::gemm("N", "T", &height, &width, &depth, &minus_one, column(first_pivot) + j,
                           &stride, scaled_rows.data(), &width, &one, column(j) + j, &stride);
  }
}

/// For i ≤ j.
template <typename Number>
void DenseFront<Number>::swap(int i, int j)
{
  if (i == j)
    return;
  std::swap(rows[i], rows[j]);
  for (int k = 0; k < i; ++k)
    std::swap(column(k)[i], column(k)[j]);
  std::swap(column(i)[i], column(j)[j]);
  for (int k = i + 1; k < j; ++k)
    std::swap(column(i)[k], column(k)[j]);
  std::swap_ranges(column(i) + j + 1, column(i) + size(), column(j) + j + 1);
}

template class DenseFront<double>;
template class DenseFront<std::complex<double>>;
} // namespace infgmres
