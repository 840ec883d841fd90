#pragma once

#include "algebra/sketch.h"
#include "solver/reduced_solution.h"
#include "solver/task.h"

namespace infgmres
{
/// An answer whose residual comes from a sketch, and whose status is still open.
struct Estimate
{
  Answer answer;
  /// A residual below this is rounding error; one up to a few times larger may be. 0 if not asked.
  double rounding_level = 0;
  /// Whether x = 0 is the last word, because b = 0 or the system is not finite.
  bool is_exact = false;
};

/**
 * The true residual, the norm and the outputs of x = Z y(mu), with no O(n) work for a value.
 *
 * For each column of Z it keeps the sketches S A_j Z and the outputs Cᵀ Z. The residual in the
 * original system is then ‖Σ f_j(mu) (S A_j Z) y - Σ h_j(mu) S b_j‖.
 */
class Estimator
{
public:
  Estimator(const Task &task, std::size_t source, const ReducedSolution &solution);

  /// The estimates for the values with these @p indices. The ranks share the work.
  std::vector<Estimate> operator()(const std::vector<std::size_t> &indices,
                                   bool with_rounding_level);

  /// Is shown each new column z of Z, and its product with each term.
  using Observer = std::function<void(const Vector &z, const std::vector<Vector> &products)>;

  /// Take in the columns that Z has gained. Collective, and implied by the above.
  void catch_up(bool with_rounding_level = false, const Observer &observer = {});

  /// ‖A(mu) v‖ / Σ |f_j(mu)| ‖A_j v‖ for v = Z y.
  double null_vector_residual(Complex mu, const SmallVector &y) const;

private:
  std::vector<Estimate> estimate(const std::vector<Complex> &values,
                                 bool with_rounding_level) const;
  double solution_norm(const SmallVector &y) const;

  /// Add Σ f_j @p sketches[j] y to each of the @p sums, which have an f and a y each.
  static void combine(const std::vector<Basis> &sketches, const std::vector<SmallVector> &fs,
                      const std::vector<SmallVector> &ys, std::vector<Vector> &sums);

  const Task &task;
  std::size_t source;
  const ReducedSolution &solution;
  Sketch sketch;

  /// S b_j, and the coordinates of the b_j in an orthonormal basis, which give ‖b‖ exactly.
  Basis source_sketches;
  Basis source_coordinates;

  std::size_t n_columns = 0;
  std::vector<Basis> term_sketches;
  Basis outputs;
  /// The upper triangle of ZᴴZ by columns, if Z is not orthonormal.
  std::vector<SmallVector> gram;

  /// S A_j D Z, with random signs in the diagonal D. Little cancels in A D x, and ‖A D x‖ ≤
  /// ‖|A||x|‖.
  std::size_t n_scrambled_columns = 0;
  std::vector<Basis> scrambled_sketches;
};
} // namespace infgmres
