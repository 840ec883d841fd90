#pragma once

#include "solver/estimator.h"

namespace infgmres
{
/**
 * Decides when an iteration has solved every value of the sweep, and gives the final answers.
 *
 * After each step it estimates the residuals of a few values. Once they pass it estimates all, and
 * watches the worst of those that fail too. Once all pass, confirm() has the last word.
 */
class StoppingRule
{
public:
  StoppingRule(const Task &task, std::size_t source, const ReducedSolution &solution);

  /// Whether to stop now. If @p is_last_step, it is always so, whatever the residuals.
  bool is_met(bool is_last_step);

  /// The worst residual that the latest call saw, and among how many values.
  double worst_residual() const { return history.back(); }
  std::size_t values_checked() const { return n_checked; }

  /// An answer for each value, once the rule is met.
  const std::vector<Answer> &answers() const { return final_answers; }

  /// The worst residual after each call.
  const std::vector<double> &residuals() const { return history; }

  Estimator &estimator() { return estimate; }

private:
  bool has_stalled() const;
  void note_progress(const std::vector<Estimate> &estimates);
  bool passes(const Estimate &estimate, bool stalled) const;
  void record(const std::vector<Estimate> &estimates);

  const Task &task;
  std::size_t source;
  const ReducedSolution &solution;
  Estimator estimate;
  std::vector<std::size_t> watched;
  /// For each watched value, its residual when that last halved.
  std::vector<double> milestones;
  std::size_t steps_without_progress = 0;
  std::vector<double> history;
  std::size_t n_checked = 0;
  std::vector<Answer> final_answers;
};
} // namespace infgmres
