#pragma once

#include "algebra/factors/sparse_factors.h"

#include <algorithm>

namespace infgmres
{
/**
 * Which rank eliminates which unknowns of a symmetric matrix. Each takes whole subtrees of fronts,
 * and needs no other rank for them. The rest of the unknowns separate those subtrees.
 */
struct Division
{
  /// The place of each unknown, from 0: those of rank 0, of rank 1 and so on, and then the rest.
  std::vector<int> places;

  /// The first place of each rank, and of the rest.
  std::vector<int> rank_starts;

  /// The first place of each front of the subtrees, and of the rest.
  std::vector<int> front_starts;

  /// Whether the rest is done sooner as one dense front than by MUMPS.
  bool has_small_rest = false;

  /// Those of all fronts, the rest's too.
  double operations = 0;
  double entries = 0;

  /// The most numbers that the ranks hold at once for their subtrees.
  double peak_numbers = 0;

  /// Those of the matrix, in one triangle.
  double given_entries = 0;

  /// What a factorization takes on all ranks.
  double peak_bytes(bool is_complex, Precision precision) const;

  WorkCounts counts(bool is_complex) const
  {
    return {is_complex, operations, 2 * entries, condensation_speeds};
  }

  /// The rank that eliminates the unknown at @p place, or @p other if it is among the rest.
  int rank_of(int place, int other) const
  {
    const auto next = std::upper_bound(rank_starts.begin(), rank_starts.end(), place);
    return next == rank_starts.end() ? other : static_cast<int>(next - rank_starts.begin()) - 1;
  }
};

/**
 * Returns none if MUMPS would do better on the whole matrix. A nested dissection that is found on
 * the way is left in @p pattern. Collective, and all ranks get the same.
 */
std::optional<Division> divide_among_ranks(CoordinatePattern &pattern, bool is_complex,
                                           const Communicator &communicator);
} // namespace infgmres
