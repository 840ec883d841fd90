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
 * borders the matrix instead, as [A, g U; Vᵀ, -I].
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

  /// Factorize Σ f_j A_j. Returns false if it is singular or not finite.
  [[nodiscard]] bool factorize(const SmallVector &f);

  Vector solve(Vector b);

  /// Overwrite several right-hand sides with their solutions, which is cheaper than one at a time.
  void solve(const std::vector<Vector *> &vectors);

  const Work &work() const { return work_done; }

private:
  /// An entry of the border, which is multiplied by the function of @c term if it has one.
  struct BorderEntry
  {
    double value;
    std::optional<std::size_t> term;
  };

  void add_border(std::size_t term);
  bool is_listed(int row, int column) const { return !pattern.is_symmetric || column <= row; }

  const System &system;
  CoordinatePattern pattern;
  std::vector<BorderEntry> border;
  std::unique_ptr<Mumps> mumps;
  Work work_done;
};
} // namespace infgmres
