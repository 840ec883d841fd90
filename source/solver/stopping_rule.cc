#include "solver/stopping_rule.h"

#include "base/spread.h"
#include "solver/confirmation.h"

#include <algorithm>

namespace infgmres
{
namespace
{
constexpr std::size_t first_watched = 32;
constexpr std::size_t newly_watched = 8;

/// So many steps in which no residual above the tolerance halves are a stall.
constexpr std::size_t patience = 8;
} // namespace

StoppingRule::StoppingRule(const Task &task, std::size_t source, const ReducedSolution &solution)
    : task(task), source(source), solution(solution), estimate(task, source, solution),
      watched(evenly_spread(task.values.size(), first_watched))
{
}

bool StoppingRule::is_met(bool is_last_step)
{
  const bool stalled = has_stalled();
  const auto all_pass = [&](const std::vector<Estimate> &estimates)
  {
    return std::all_of(estimates.begin(), estimates.end(),
                       [&](const Estimate &one) { return passes(one, stalled); });
  };
  const std::vector<Estimate> few = estimate(watched, stalled);
  note_progress(few);
  if (!is_last_step && !all_pass(few))
  {
    record(few);
    return false;
  }

  const std::size_t n_values = task.values.size();
  const std::vector<Estimate> all =
      estimate(evenly_spread(n_values, n_values), stalled || is_last_step);
  record(all);
  if (is_last_step || all_pass(all))
  {
    final_answers = confirm(task, source, solution, all);
    return is_last_step ||
           std::equal(all.begin(), all.end(), final_answers.begin(),
                      [](const Estimate &estimate, const Answer &answer)
                      { return estimate.is_exact || answer.status != Status::not_converged; });
  }

  const std::size_t enough = watched.size() + newly_watched;
  for (const std::size_t index : worst_first(all))
    if (watched.size() < enough && !passes(all[index], stalled))
      watched.push_back(index);
  return false;
}

bool StoppingRule::has_stalled() const
{
  return steps_without_progress >= patience && history.back() < largest_rounding_residual;
}

void StoppingRule::note_progress(const std::vector<Estimate> &estimates)
{
  ++steps_without_progress;
  milestones.resize(estimates.size(), std::numeric_limits<double>::max());
  for (std::size_t k = 0; k < estimates.size(); ++k)
    if (!passes(estimates[k], false) && estimates[k].answer.residual < milestones[k] / 2)
    {
      milestones[k] = estimates[k].answer.residual;
      steps_without_progress = 0;
    }
}

bool StoppingRule::passes(const Estimate &estimate, bool stalled) const
{
  const double rounding_level =
      std::min(estimate.rounding_level * sketch_margin, largest_rounding_residual);
  const double target = std::max(task.options.tolerance, stalled ? rounding_level : 0);
  return estimate.is_exact || estimate.answer.residual <= sketch_margin * target;
}

void StoppingRule::record(const std::vector<Estimate> &estimates)
{
  double worst = 0;
  for (const Estimate &one : estimates)
    if (!one.is_exact)
      worst = std::max(worst, one.answer.residual);
  history.push_back(worst);
  n_checked = estimates.size();
}
} // namespace infgmres
