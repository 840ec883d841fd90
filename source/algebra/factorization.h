#pragma once

#include "algebra/mumps.h"
#include "algebra/sparse.h"
#include "algebra/system.h"

namespace infgmres
{
/**
 * The LU or LDLᵀ factors of A(mu), for one mu at a time, with one symbolic analysis for all.
 *
 * The factors are real until a complex matrix comes. A term g U Vᵀ whose product would be dense
 * borders the matrix instead, as [A, s U; s Vᵀ, -s²/g] with s² = |g|, which keeps any symmetry.
 */
class Factorization
{
public:
  struct Work
  {
    unsigned int factorizations = 0;
    unsigned int solves = 0;
    /// With the analysis.
    double factorization_seconds = 0;
    double solve_seconds = 0;
  };

  explicit Factorization(const System &system);

  /// Factorize Σ f_j A_j, unless these are the factors at hand. Returns false if it is singular or
  /// not finite.
  [[nodiscard]] bool factorize(const SmallVector &f);

  Vector solve(Vector b);

  /// This is cheaper than one at a time.
  std::vector<Vector> solve(std::vector<Vector> right_hand_sides);

  Mumps::Counts counts() const { return mumps->counts(); }
  const Work &work() const { return work_done; }

private:
  struct BorderEntry
  {
    std::size_t term;
    /// The entry of U or V. If there is none, this is on the diagonal of the corner.
    std::optional<double> value;
  };

  void add_border(std::size_t term);
  bool is_listed(int row, int column) const { return !pattern.is_symmetric || column <= row; }

  const System &system;
  CoordinatePattern pattern;
  std::vector<BorderEntry> border;
  std::unique_ptr<Mumps> mumps;
  /// What the factors belong to, and whether that matrix is regular.
  std::optional<std::pair<SmallVector, bool>> latest;
  Work work_done;
};
} // namespace infgmres
