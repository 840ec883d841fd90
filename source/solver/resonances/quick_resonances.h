#pragma once

#include "solver/accuracy/galerkin_basis.h"
#include "solver/resonances/ritz_values.h"
#include "solver/solutions/sweep_record.h"

namespace infgmres
{
/// Collects the resonances that the expansion points of one basis show. Collective.
class QuickResonances
{
public:
  QuickResonances(const SweepProblem &problem, SweepRecord &record)
      : problem(problem), record(record)
  {
  }

  /// Take the Ritz values of the latest point. If that alone has solved the sweep, they also give
  /// its convergence factor.
  void add(const ArnoldiRelation &relation, GalerkinBasis &basis);

  /// The same for a @p point without an Arnoldi relation. They will come from the projected
  /// problem, as far as that reaches beyond these @p values.
  void add(const SweepPoint &point, const std::vector<Complex> &values, bool has_attachments);

  /// Improve the more promising by about @p n_steps of Newton's method in all, and add them to the
  /// record. It works on the projected problem, which knows what all points have found.
  void polish(GalerkinBasis &basis, double n_steps);

private:
  void add(const std::vector<RitzPair> &own, Complex center, const GalerkinBasis &basis);
  void add_modes(GalerkinBasis &basis);

  const SweepProblem &problem;
  SweepRecord &record;
  std::vector<RitzPair> pairs;
  /// The points without a relation, with their numbers.
  std::vector<std::pair<SweepPoint, std::size_t>> points;
  double reach = 0;
  bool may_be_heavily_damped = false;
};
} // namespace infgmres
