#pragma once

#include "algebra/vectors/basis.h"
#include "solver/krylov/expansion.h"

#include <deque>

namespace infgmres
{
/// The blocks x_0, x_1, ... of an infinitely long vector, up to the last that is not zero.
using Blocks = std::deque<Vector>;

/**
 * Vectors on which the companion matrix acts. By Theorem 3.2 of the paper, each product adds one
 * block, so those of step k, counted from 0, have k + 1. What a block holds is up to the caller.
 */
class CompanionBasis
{
public:
  explicit CompanionBasis(Expansion expansion) : taylor(std::move(expansion)) {}

  const Expansion &expansion() const { return taylor; }
  std::size_t size() const { return n_vectors; }

  /// The vectors of the latest step, from which those of the next are made.
  const std::vector<Blocks> &newest() const { return latest; }

  /**
   * Σ f_j⁽ⁱ⁺¹⁾/(i + 1) x_i over the blocks of @p q from @p first up to @p last, or nothing if all
   * these derivatives are zero.
   */
  std::optional<Vector> contract(const Blocks &q, std::size_t j, std::size_t first = 0,
                                 std::size_t last = std::numeric_limits<std::size_t>::max()) const;

  /**
   * Start a step. Returns the newest vectors with each block x_i moved down, as x_i/(i + 1), and
   * with @p first_blocks on top. In the first step, there is nothing below these.
   */
  std::vector<Blocks> shift(std::vector<Vector> first_blocks);

  /// Add this rank's share of Qᴴ v and ‖v‖² to @p sums.
  void add_local_products(const Blocks &v, SmallVector &sums) const;

  /// v += Q y
  void add_combination(const SmallVector &y, Blocks &v) const;

  /// Append @p v / @p length.
  void append(Blocks v, double length);

  /// The first blocks of all vectors. There must have been a step.
  std::shared_ptr<const Basis> first_blocks() const { return rows.front(); }

  std::size_t local_memory() const;

private:
  Expansion taylor;
  std::size_t n_vectors = 0;
  std::vector<Blocks> latest;
  /// rows[i] holds block i of the vectors that have one, which are the last so many.
  std::vector<std::shared_ptr<Basis>> rows;
};
} // namespace infgmres
