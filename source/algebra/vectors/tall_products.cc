#include "algebra/vectors/tall_products.h"

#include "base/process/instruction_sets.h"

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

/// The hardware does not follow all columns at once. So many rows ahead are asked for.
constexpr int look_ahead = 64;

struct Plain
{
  /// All columns at once, so that each result is read and written once.
  template <int lanes, int count>
  static void pass(const ColumnBlock &block, const TallProduct *products)
  {
    constexpr int depth = 2;
    const std::ptrdiff_t stride = block.stride;
    const int n_rows = block.n_rows;
    const int n_columns = block.n_columns;
    int i = 0;
    for (; i + depth * lanes <= n_rows; i += depth * lanes)
    {
      Rows<lanes> sums[count][depth] = {};
      const double *entries = block.entries + i;
      for (int c = 0; c < n_columns; ++c, entries += stride)
      {
        __builtin_prefetch(entries + look_ahead);
        __builtin_prefetch(entries + look_ahead + lanes);
#pragma GCC unroll most_vectors
        for (int p = 0; p < count; ++p)
#pragma GCC unroll depth
          for (int d = 0; d < depth; ++d)
            sums[p][d] +=
                products[p].operand[c] * reinterpret_cast<const Rows<lanes> *>(entries)[d];
      }
#pragma GCC unroll most_vectors
      for (int p = 0; p < count; ++p)
#pragma GCC unroll depth
        for (int d = 0; d < depth; ++d)
          reinterpret_cast<Rows<lanes> *>(products[p].result + i)[d] += sums[p][d];
    }
    for (; i < n_rows; ++i)
      for (int p = 0; p < count; ++p)
        for (int c = 0; c < n_columns; ++c)
          products[p].result[i] += products[p].operand[c] * block.entries[c * stride + i];
  }
};

struct Transposed
{
  template <int lanes, int count>
  static void pass(const ColumnBlock &block, const TallProduct *products)
  {
    int c = 0;
    for (; c + tile_width <= block.n_columns; c += tile_width)
      tile<lanes, tile_width, count>(block, c, products);
    for (; c < block.n_columns; ++c)
      tile<lanes, 1, count>(block, c, products);
  }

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
    Kernel::template pass<lanes, count>(block, products);
  if constexpr (count > 1)
    run<Kernel, lanes, count - 1>(block, products, n_products);
}

template <typename Kernel>
void run_on_this_processor(const ColumnBlock &block, const std::vector<TallProduct> &products)
{
  const TallProduct *const first = products.data();
  if (vector_width() == 8)
    with_widest_vectors([&] { run<Kernel, 8, most_vectors>(block, first, products.size()); });
  else if (vector_width() == 4)
    with_fma([&] { run<Kernel, 4, 2>(block, first, products.size()); });
  else
    run<Kernel, 2, 2>(block, first, products.size());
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
