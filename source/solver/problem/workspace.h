#pragma once

#include "base/stopwatch.h"
#include "solver/problem/accuracy.h"
#include "solver/problem/residual_norm.h"
#include "solver/problem/sweep_problem.h"

namespace infgmres
{
/// A problem, and what changes while it is solved: the factors, and what is known of its scales.
class Workspace
{
public:
  Workspace(const SplitForm &form, std::vector<SweepPoint> points, SweepOptions options,
            ModelChecks checks = {});

  /// The one factorization of the sweep. It is made when it is first asked for.
  Factorization &factorization();
  void free_factorization() { factors.reset(); }
  bool has_factorization() const { return factors != nullptr; }

  /// The plain norm, and then that of @p scaling if it differs.
  std::vector<std::shared_ptr<const ResidualNorm>> residual_norms(const Scaling &scaling);

  /// For each term, the sum of the norms of its columns.
  std::vector<double> term_sizes() const;

  /// The answer for @p x, with its residuals computed in full, but nothing on its errors.
  CheckedAnswer examine(const SweepPoint &point, std::size_t source, const Vector &x,
                        const Scaling &scaling);
  /// The same, given the @p products A_j x.
  CheckedAnswer examine(const SweepPoint &point, std::size_t source, const Vector &x,
                        const std::vector<Vector> &products, const Scaling &scaling);

  const Stopwatch stopwatch;
  const SweepProblem problem;
  Accuracy accuracy;

private:
  std::shared_ptr<const ResidualNorm> plain_norm;
  std::shared_ptr<const ResidualNorm> latest_scaled_norm;
  std::unique_ptr<Factorization> factors;
};
} // namespace infgmres
