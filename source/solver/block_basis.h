#pragma once

#include "algebra/basis.h"
#include "solver/expansion.h"

#include <deque>

namespace infgmres
{
/**
 * Vectors on which the companion matrix acts. They are infinitely long, but vector k, counted from
 * 0, has only k + 1 blocks that are not zero. What a block holds is up to the caller.
 *
 * Beside the finished vectors there is a current one, from which the next is made.
 */
class BlockBasis
{
public:
  explicit BlockBasis(Expansion expansion) : taylor(std::move(expansion)) {}

  const Expansion &expansion() const { return taylor; }

  std::size_t n_blocks() const { return current.size(); }
  Vector &block(std::size_t i) { return current[i]; }
  const Vector &block(std::size_t i) const { return current[i]; }

  /**
   * Σ f_j⁽ⁱ⁺¹⁾/(i + 1) x_i over the current vector's blocks from @p first up to @p last, or nothing
   * if all these derivatives are zero.
   */
  std::optional<Vector> contract(std::size_t j, std::size_t first = 0,
                                 std::size_t last = std::numeric_limits<std::size_t>::max()) const;

  /// Move each block x_i of the current vector down, as x_i/(i + 1), and put @p first on top.
  void shift(Vector first);

  /// Add this rank's share of Qᴴ v and ‖v‖² to @p sums, v being the current vector.
  void add_local_products(SmallVector &sums) const;

  /// v += Q y
  void add_combination(const SmallVector &y);

  /// Divide the current vector by @p length, and append it.
  void finish(double length);

  /// The first blocks of the finished vectors.
  std::shared_ptr<const Basis> first_blocks() const { return rows.front(); }

  std::size_t local_memory() const;

private:
  Expansion taylor;
  std::deque<Vector> current;
  /// rows[i] holds block i of the vectors i, i + 1, ...
  std::vector<std::shared_ptr<Basis>> rows;
};
} // namespace infgmres
