#pragma once

#include "algebra/condensation/tiles.h"

#include <algorithm>
#include <vector>

namespace infgmres::tiles
{
/// The entries of one unknown in several vectors. They fill a cache line.
template <int n_parts>
struct alignas(8 * sizeof(double)) Block
{
  static constexpr int width = 8 / n_parts;
  using Lanes [[gnu::vector_size(width * sizeof(double))]] = double;

  Lanes part[n_parts];
};

/// A pass for a block of vectors, whose entries lie side by side. It takes about as long as a pass
/// for one vector.
template <typename Pass, typename Number>
class BlockWalk
{
public:
  static constexpr int n_parts = parts_of<Number>;

  BlockWalk(Cursor<Number> cursor, Block<n_parts> *x) : cursor(cursor), x(x) {}

  void front(int size, int n_pivots)
  {
    const int *const rows = take<Pass>(cursor.unknowns, size);
    const int n_panels = n_tiles_for(n_pivots);
    for (int k = 0; k < n_panels; ++k)
    {
      const int first = edge * (Pass::is_reversed ? n_panels - 1 - k : k);
      panel<edge>(std::min(edge, n_pivots - first), rows + first, size - first);
    }
  }

private:
  template <int width>
  void panel(int n_columns, const int *rows, int n_rows)
  {
    if constexpr (width > 1)
      if (n_columns < width)
        return panel<width - 1>(n_columns, rows, n_rows);
    const Tile<Number> *const own =
        take<Pass>(cursor.tiles, std::ptrdiff_t(n_tiles_for(n_rows)) * width);
    const auto L = [own](unsigned int i, int k) { return own[i / edge * width + k].row(i % edge); };
    const auto prefetch = [own](std::size_t i)
    {
      __builtin_prefetch(reinterpret_cast<const double *>(own) +
                         i * width * sizeof(Number) / sizeof(double) +
                         (Pass::is_reversed ? -look_ahead : look_ahead));
    };
    Block<n_parts> head[width];
#pragma GCC unroll edge
    for (int k = 0; k < width; ++k)
      head[k] = x[rows[k]];

    if constexpr (Pass::is_reversed)
    {
      for (int i = n_rows - 1; i >= width; --i)
      {
        prefetch(i);
#pragma GCC unroll edge
        for (int k = 0; k < width; ++k)
          subtract_product(head[k], x[rows[i]], L(i, k));
      }
#pragma GCC unroll edge
      for (int k = width - 1; k >= 0; --k)
      {
#pragma GCC unroll edge
        for (int i = width - 1; i > k; --i)
          subtract_product(head[k], head[i], L(i, k));
        x[rows[k]] = head[k];
      }
    }
    else
    {
#pragma GCC unroll edge
      for (int i = 0; i < width; ++i)
      {
#pragma GCC unroll edge
        for (int k = 0; k < i; ++k)
          subtract_product(head[i], head[k], L(i, k));
        Block<n_parts> scaled{};
        subtract_product(scaled, head[i], L(i, i).negated());
        x[rows[i]] = scaled;
      }
      for (int i = width; i < n_rows; ++i)
      {
        prefetch(i);
        Block<n_parts> y = x[rows[i]];
#pragma GCC unroll edge
        for (int k = 0; k < width; ++k)
          subtract_product(y, head[k], L(i, k));
        x[rows[i]] = y;
      }
    }
  }

  Cursor<Number> cursor;
  Block<n_parts> *x;
};
} // namespace infgmres::tiles
