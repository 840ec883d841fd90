// A front is stored in panels of four columns. A panel is a run of tiles of four rows, from the
// diagonal down. A tile has four numbers for each of its columns and parts. The diagonal holds D⁻¹.

#pragma once

#include "algebra/condensation/numbers.h"

namespace infgmres::tiles
{
constexpr int edge = 4;

template <typename Real>
using LanesOf
    [[gnu::vector_size(edge * sizeof(Real)), gnu::aligned(sizeof(Real)), gnu::may_alias]] = Real;
using Lanes = LanesOf<double>;

/// One number, in @p n_parts parts.
template <int n_parts>
struct Single
{
  double part[n_parts];

  Single negated() const
  {
    Single result = *this;
    result.part[0] = -part[0];
    result.part[n_parts - 1] = -part[n_parts - 1];
    return result;
  }
};

/// The numbers of four consecutive rows.
template <int n_parts>
struct [[gnu::may_alias]] Four
{
  Lanes part[n_parts];

  Single<n_parts> row(int i) const
  {
    if constexpr (n_parts == 1)
      return {{part[0][i]}};
    else
      return {{part[0][i], part[1][i]}};
  }

  void set(int i, const Single<n_parts> &value)
  {
    part[0][i] = value.part[0];
    part[n_parts - 1][i] = value.part[n_parts - 1];
  }
};

/// The same as they are stored.
template <typename Number>
struct [[gnu::may_alias]] Tile
{
  LanesOf<RealOf<Number>> part[parts_of<Number>];

  Four<parts_of<Number>> wide() const
  {
    if constexpr (parts_of<Number> == 1)
      return {{__builtin_convertvector(part[0], Lanes)}};
    else
      return {{__builtin_convertvector(part[0], Lanes), __builtin_convertvector(part[1], Lanes)}};
  }

  Single<parts_of<Number>> row(int i) const
  {
    const auto *const numbers = reinterpret_cast<const RealOf<Number> *>(part);
    if constexpr (parts_of<Number> == 1)
      return {{numbers[i]}};
    else
      return {{numbers[i], numbers[edge + i]}};
  }

  void set(int i, Number value)
  {
    part[parts_of<Number> - 1][i] = std::imag(value);
    part[0][i] = std::real(value);
  }
};

/// y −= a b
template <template <int> typename Y, template <int> typename B, int n_parts>
void subtract_product(Y<n_parts> &y, const Y<n_parts> &a, const B<n_parts> &b)
{
  y.part[0] -= a.part[0] * b.part[0];
  if constexpr (n_parts == 2)
  {
    y.part[0] += a.part[1] * b.part[1];
    y.part[1] -= a.part[0] * b.part[1];
    y.part[1] -= a.part[1] * b.part[0];
  }
}

inline int n_tiles_for(int n_rows)
{
  return (n_rows + edge - 1) / edge;
}

/// The hardware looks ahead within a page only. This many doubles lead it into the next.
constexpr std::ptrdiff_t look_ahead = 512;

/// Where a pass stands in the stream.
template <typename Number>
struct Cursor
{
  const Tile<Number> *tiles;
  const int *unknowns;
};

/// The first of the next @p count items, in the direction of the pass.
template <typename Pass, typename Item>
const Item *take(const Item *&stream, std::ptrdiff_t count)
{
  return Pass::is_reversed ? stream -= count : (stream += count) - count;
}
} // namespace infgmres::tiles
