#pragma once

#include "algebra/condensation/tiles.h"

#include <algorithm>
#include <vector>

namespace infgmres::tiles
{
struct Forward
{
  static constexpr bool is_reversed = false;

  template <int n_columns, typename Number, int n_parts>
  static void panel(const Tile<Number> *tiles, int n_tiles, Four<n_parts> *x)
  {
    Single<n_parts> head[edge] = {x->row(0), x->row(1), x->row(2), x->row(3)};
#pragma GCC unroll edge
    for (int i = 0; i < edge; ++i)
    {
#pragma GCC unroll edge
      for (int k = 0; k < n_columns; ++k)
        if (k < i)
          subtract_product(head[i], tiles[k].row(i), head[k]);
      Single<n_parts> result = head[i];
      if (i < n_columns)
      {
        result = {};
        subtract_product(result, tiles[i].row(i).negated(), head[i]);
      }
      x->set(i, result);
    }
    for (int t = 1; t < n_tiles; ++t)
    {
      Four<n_parts> y = x[t];
#pragma GCC unroll edge
      for (int k = 0; k < n_columns; ++k)
      {
        __builtin_prefetch(reinterpret_cast<const double *>(tiles + t * n_columns + k) +
                           look_ahead);
        subtract_product(y, tiles[t * n_columns + k].wide(), head[k]);
      }
      x[t] = y;
    }
  }
};

struct Backward
{
  static constexpr bool is_reversed = true;

  template <int n_columns, typename Number, int n_parts>
  static void panel(const Tile<Number> *tiles, int n_tiles, Four<n_parts> *x)
  {
    Four<n_parts> sums[n_columns] = {};
    for (int t = n_tiles - 1; t > 0; --t)
#pragma GCC unroll edge
      for (int k = n_columns - 1; k >= 0; --k)
      {
        __builtin_prefetch(reinterpret_cast<const double *>(tiles + t * n_columns + k) -
                           look_ahead);
        subtract_product(sums[k], tiles[t * n_columns + k].wide(), x[t]);
      }

    Single<n_parts> head[edge] = {x->row(0), x->row(1), x->row(2), x->row(3)};
#pragma GCC unroll edge
    for (int k = n_columns - 1; k >= 0; --k)
    {
#pragma GCC unroll 2
      for (int p = 0; p < n_parts; ++p)
        head[k].part[p] +=
            (sums[k].part[p][0] + sums[k].part[p][2]) + (sums[k].part[p][1] + sums[k].part[p][3]);
#pragma GCC unroll edge
      for (int i = edge - 1; i > k; --i)
        subtract_product(head[k], tiles[k].row(i), head[i]);
      x->set(k, head[k]);
    }
  }
};

/// A pass that takes the vectors in turn through each panel, four rows at a time.
template <typename Pass, typename Number>
class VectorWalk
{
public:
  VectorWalk(Cursor<Number> cursor, const std::vector<double *> &parts, int largest_size)
      : cursor(cursor), parts(parts), n_vectors(static_cast<int>(parts.size()) / n_parts),
        local(std::size_t(n_tiles_for(largest_size)) * n_vectors)
  {
  }

  void front(int size, int n_pivots)
  {
    const int *const rows = take<Pass>(cursor.unknowns, size);
    const int n_tiles = n_tiles_for(size);
    for (int p = 0; p < n_vectors * n_parts; ++p)
    {
      const double *const x = parts[p];
      Four<n_parts> *const own = &local[std::size_t(p / n_parts) * n_tiles];
      int i = 0;
      for (; i + edge <= size; i += edge)
        own[i / edge].part[p % n_parts] =
            Lanes{x[rows[i]], x[rows[i + 1]], x[rows[i + 2]], x[rows[i + 3]]};
      if (i < size)
        own[i / edge].part[p % n_parts] = Lanes{x[rows[i]], i + 1 < size ? x[rows[i + 1]] : 0,
                                                i + 2 < size ? x[rows[i + 2]] : 0, 0};
    }

    const int n_panels = n_tiles_for(n_pivots);
    for (int k = 0; k < n_panels; ++k)
    {
      const int first = Pass::is_reversed ? n_panels - 1 - k : k;
      panel<edge>(std::min(edge, n_pivots - edge * first), first, n_tiles);
    }

    const unsigned int n_changed = Pass::is_reversed ? n_pivots : size;
    for (int p = 0; p < n_vectors * n_parts; ++p)
    {
      double *const x = parts[p];
      const Four<n_parts> *const own = &local[std::size_t(p / n_parts) * n_tiles];
      for (unsigned int i = 0; i < n_changed; ++i)
        x[rows[i]] = own[i / edge].part[p % n_parts][i % edge];
    }
  }

private:
  static constexpr int n_parts = parts_of<Number>;

  template <int most_columns>
  void panel(int n_columns, int first, int n_tiles)
  {
    if constexpr (most_columns > 1)
      if (n_columns < most_columns)
        return panel<most_columns - 1>(n_columns, first, n_tiles);
    const Tile<Number> *const own =
        take<Pass>(cursor.tiles, std::ptrdiff_t(n_tiles - first) * most_columns);
    for (int v = 0; v < n_vectors; ++v)
      Pass::template panel<most_columns>(own, n_tiles - first,
                                         &local[std::size_t(v) * n_tiles + first]);
  }

  Cursor<Number> cursor;
  const std::vector<double *> &parts;
  int n_vectors;
  /// The front's rows of each vector.
  std::vector<Four<n_parts>> local;
};

} // namespace infgmres::tiles
