#pragma once

#include "algebra/gram_schmidt.h"
#include "solver/border.h"
#include "solver/krylov_solution.h"

namespace infgmres
{
/**
 * The Arnoldi process on the infinite companion matrix B of Jarlebring and Correnty,
 *
 *     B (x_0, x_1, x_2, ...) = (x̃, x_0/1, x_1/2, ...),      x̃ = -A⁻¹ Σ A⁽ⁱ⁺¹⁾ x_i/(i + 1),
 *
 * from c = (A⁻¹ b, 0, ...), with A and its derivatives in t taken at t = 0. The solution of
 * (I - t B) v = c has the blocks tⁱ x(t)/i!, and one Krylov space serves every t.
 */
class Arnoldi
{
public:
  /// @p factorization holds A at the center of @p point, about which @p expansion is taken.
  Arnoldi(const System &system, std::size_t source, const ExpansionPoint &point,
          const Expansion &expansion, Factorization &factorization,
          std::unique_ptr<Variant> variant);

  /**
   * Advance several processes on the same factorization, with one pass over it. The first step
   * makes q_1. Each later one adds a column to H, unless the numbers overflow. None may be
   * exhausted.
   */
  static void step(const std::vector<Arnoldi *> &processes);
  void step() { step({this}); }

  /// Whether the Krylov space is invariant, or the last step overflowed.
  bool is_exhausted() const { return exhausted; }

  /// The largest ‖x̃‖ so far. It is huge if A is close to singular.
  double growth() const { return largest_growth; }

  const KrylovSolution &solution() const { return iterate; }

  /// The bytes that the Krylov basis takes on this rank.
  std::size_t local_memory() const;

private:
  Vector next_right_hand_side();
  void start(Vector x);
  void extend(Vector x);
  Orthogonalization orthogonalize();
  void finish_vector(double length);

  const System &system;
  Factorization &factorization;
  std::unique_ptr<Variant> variant;
  BlockBasis Q;
  std::optional<Border> border;
  /// b at the center, until the first step.
  std::optional<Vector> first_right_hand_side;
  KrylovSolution iterate;
  bool exhausted = false;
  double largest_growth = 0;
};
} // namespace infgmres
