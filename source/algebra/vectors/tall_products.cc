#include "algebra/vectors/tall_products.h"

#include <cstddef>

namespace infgmres
{
namespace
{
/// Consecutive rows of one column, in one register.
template <int lanes>
using Rows
    [[gnu::vector_size(lanes * sizeof(double)), gnu::aligned(sizeof(double)), gnu::may_alias]] =
        double;

/// A tile has so many columns. With two vectors it fills 16 registers, and with six, 32.
constexpr int tile_width = 4;
constexpr int most_vectors = 6;

struct Plain
{
  template <int lanes, int width, int count>
  static void tile(const ColumnBlock &block, int first, const TallProduct *products)
  {
    const std::ptrdiff_t stride = block.stride;
    const double *columns = block.entries + first * stride;
    const int n_rows = block.n_rows;
    double factors[count][width];
    double *results[count];
    for (int p = 0; p < count; ++p)
    {
      results[p] = products[p].result;
      for (int c = 0; c < width; ++c)
        factors[p][c] = products[p].operand[first + c];
    }

    int i = 0;
    for (; i + lanes <= n_rows; i += lanes)
    {
      Rows<lanes> sums[count] = {};
#pragma GCC unroll tile_width
      for (int c = 0; c < width; ++c)
#pragma GCC unroll most_vectors
        for (int p = 0; p < count; ++p)
          sums[p] +=
              factors[p][c] * *reinterpret_cast<const Rows<lanes> *>(columns + c * stride + i);
#pragma GCC unroll most_vectors
      for (int p = 0; p < count; ++p)
        *reinterpret_cast<Rows<lanes> *>(results[p] + i) += sums[p];
    }
    for (; i < n_rows; ++i)
      for (int p = 0; p < count; ++p)
        for (int c = 0; c < width; ++c)
          results[p][i] += factors[p][c] * columns[c * stride + i];
  }
};

struct Transposed
{
  template <int lanes, int width, int count>
  static void tile(const ColumnBlock &block, int first, const TallProduct *products)
  {
    const std::ptrdiff_t stride = block.stride;
    const double *columns = block.entries + first * stride;
    Rows<lanes> sums[count][width] = {};
    int i = 0;
    for (; i + lanes <= block.n_rows; i += lanes)
    {
#pragma GCC unroll tile_width
      for (int c = 0; c < width; ++c)
#pragma GCC unroll most_vectors
        for (int p = 0; p < count; ++p)
          sums[p][c] += *reinterpret_cast<const Rows<lanes> *>(columns + c * stride + i) *
                        *reinterpret_cast<const Rows<lanes> *>(products[p].operand + i);
    }

#pragma GCC unroll tile_width
    for (int c = 0; c < width; ++c)
#pragma GCC unroll most_vectors
      for (int p = 0; p < count; ++p)
      {
        double sum = 0;
#pragma GCC unroll 8
        for (int lane = 0; lane < lanes; ++lane)
          sum += sums[p][c][lane];
        for (int k = i; k < block.n_rows; ++k)
          sum += columns[c * stride + k] * products[p].operand[k];
        products[p].result[first + c] += sum;
      }
  }
};

/// In passes over the block with at most @p count vectors each.
template <typename Kernel, int lanes, int count>
void run(const ColumnBlock &block, const TallProduct *products, std::size_t n_products)
{
  for (; n_products >= count; n_products -= count, products += count)
  {
    int c = 0;
    for (; c + tile_width <= block.n_columns; c += tile_width)
      Kernel::template tile<lanes, tile_width, count>(block, c, products);
    for (; c < block.n_columns; ++c)
      Kernel::template tile<lanes, 1, count>(block, c, products);
  }
  if constexpr (count > 1)
    run<Kernel, lanes, count - 1>(block, products, n_products);
}

#if defined(__x86_64__)
template <typename Kernel>
[[gnu::flatten, gnu::target("avx512f")]] void
run_with_avx512(const ColumnBlock &block, const std::vector<TallProduct> &products)
{
  run<Kernel, 8, most_vectors>(block, products.data(), products.size());
}

template <typename Kernel>
[[gnu::flatten, gnu::target("fma")]] void run_with_fma(const ColumnBlock &block,
                                                       const std::vector<TallProduct> &products)
{
  run<Kernel, 4, 2>(block, products.data(), products.size());
}
#endif

template <typename Kernel>
void run_on_this_processor(const ColumnBlock &block, const std::vector<TallProduct> &products)
{
#if defined(__x86_64__)
  if (__builtin_cpu_supports("avx512f"))
    return run_with_avx512<Kernel>(block, products);
  if (__builtin_cpu_supports("fma"))
    return run_with_fma<Kernel>(block, products);
#endif
  run<Kernel, 2, 2>(block, products.data(), products.size());
}
} // namespace

void add_tall_products(const ColumnBlock &block, const std::vector<TallProduct> &products)
{
  run_on_this_processor<Plain>(block, products);
}

void add_transposed_tall_products(const ColumnBlock &block,
                                  const std::vector<TallProduct> &products)
{
  run_on_this_processor<Transposed>(block, products);
}
} // namespace infgmres
