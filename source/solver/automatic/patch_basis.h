#pragma once

#include "solver/accuracy/stopping_rule.h"
#include "solver/sweep_record.h"

namespace infgmres
{
/**
 * The basis of one patch, and the values that it has yet to solve.
 *
 * A value that is finished is settled with the columns that the basis has at that time. Later
 * columns cannot spoil it, and it is never computed again.
 */
class PatchBasis
{
public:
  /// @p indices are those of the values, in an order in which neighbors are close.
  PatchBasis(const SweepProblem &problem, const std::vector<std::size_t> &sources, Scaling scaling,
             std::vector<std::size_t> indices);

  std::size_t size() const { return projection->basis().get()->size(); }
  /// Its bytes on all ranks. Collective.
  double memory() const;
  bool can_grow() const;
  const std::vector<std::size_t> &open_values() const { return open; }
  const std::vector<std::size_t> &finished_values() const { return finished; }
  std::size_t n_values() const { return open.size() + finished.size(); }

  /**
   * Look at a sample of the open values, with @p extra among them, and then at all those near the
   * ones that are finished. Hand the finished ones to @p record, and watch some of the others.
   */
  Progress survey(SweepRecord &record, std::optional<std::size_t> extra = {});

  /// The open values that the latest survey has found unfinished, the worst first.
  const std::vector<std::size_t> &failed_values() const { return failed; }

  /// The share of all digits that has been gained, as of the latest survey.
  double share_gained() const;

  /// The value in the midst of the worst region that the latest survey found.
  std::size_t worst_value() const;

  /// Give up all but @p count of the open values, and keep those nearest to the @p centers.
  void narrow(std::size_t count, const std::vector<SweepPoint> &centers);

  /// Take a value off the open ones.
  void remove(std::size_t index);

  std::shared_ptr<Projection> projection;
  GalerkinSolution solution;
  Estimator estimator;
  StoppingRule rule;

  /// The values at which a direct solve may give a better status, each with its rounding level.
  std::vector<std::pair<double, std::size_t>> improvable;

private:
  void settle(std::vector<Finding> &findings, SweepRecord &record);
  void choose_watched();

  const SweepProblem &problem;
  std::size_t n_watched;
  std::vector<std::size_t> open;
  std::vector<std::size_t> finished;
  std::vector<std::size_t> failed;
  /// For each open value, the shortfall that the latest survey saw at it or nearest to it.
  std::map<std::size_t, double> shortfalls;
};
} // namespace infgmres
