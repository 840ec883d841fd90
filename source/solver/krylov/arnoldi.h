#pragma once

#include "algebra/matrices/hessenberg.h"
#include "algebra/vectors/gram_schmidt.h"
#include "solver/krylov/krylov_start.h"

namespace infgmres
{
/// A scaling that comes from the solutions at a point overrates what resonates there, by up to the
/// inverse of the clearance. So such a point needs this much.
constexpr double clearance_for_scaling = 1e-4;

/// What the Arnoldi process yields: B Q_m = Q_{m+1} H, and the first blocks of Q.
struct ArnoldiRelation
{
  /// The coordinates of the first block of Q y.
  SmallVector first_block(const SmallVector &y) const;

  ExpansionPoint point;
  /// ‖c‖, for the first source.
  double start_length = 0;
  Hessenberg H;
  FirstBlocks first_blocks;
};

/**
 * The loop of Algorithm 1 in Jarlebring and Correnty, "Infinite GMRES for parameterized linear
 * systems", arXiv:2102.04082, which is "the paper" in all files of the solver.
 *
 * It is the Arnoldi process on the infinite companion matrix B of equation (1.6),
 *
 *     B (x_0, x_1, x_2, ...) = (x̃, x_0/1, x_1/2, ...),      x̃ = -A⁻¹ Σ A⁽ⁱ⁺¹⁾ x_i/(i + 1),
 *
 * from c = (A⁻¹ b, 0, ...), with A and its derivatives in t taken at t = 0. By Theorem 2.1, the
 * solution of (I - t B) v = c has the blocks tⁱ x(t)/i!, so one Krylov space serves every t.
 *
 * With several sources it is a block method: each step multiplies all the newest vectors by B.
 */
class Arnoldi
{
public:
  /// Makes the first vectors. @p factorization holds A at the center of @p expansion.
  Arnoldi(const System &system, const Expansion &expansion, Factorization &factorization,
          std::unique_ptr<Variant> variant, KrylovStart start);

  /// Add a column to H for each of the newest vectors, unless the numbers overflow.
  void step();

  /// The number of solves that the next step takes.
  std::size_t width() const { return Q.newest().size(); }

  /// Whether the Krylov space is invariant, or the last step overflowed.
  bool is_exhausted() const { return width() == 0; }

  /**
   * Throw UnusablePoint if the first steps show A to be singular within @p clearance of t = 0.
   * Rounding hides most singular matrices from the factorization, but not from them.
   */
  void check_clearance(double clearance) const;

  const ArnoldiRelation &relation() const { return result; }

  /// The bytes that the Krylov basis takes on this rank.
  std::size_t local_memory() const;

private:
  /// Returns the coordinates of each vector in the extended basis. A remainder of up to
  /// @p negligible times its length is dropped.
  std::vector<SmallVector> extend(std::vector<Vector> x, std::vector<Vector> xi, double negligible);
  Orthogonalization orthogonalize(Blocks &x, Blocks &xi) const;

  const System &system;
  Factorization &factorization;
  std::unique_ptr<Variant> variant;
  CompanionBasis Q;
  std::unique_ptr<BorderedSources> borders;
  ArnoldiRelation result;
  unsigned int n_steps = 0;
  /// The largest ‖x̃‖ of the first steps.
  double growth = 0;
};
} // namespace infgmres
