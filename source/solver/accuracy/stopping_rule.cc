#include "solver/accuracy/stopping_rule.h"

#include "base/spread.h"
#include "solver/values.h"

#include <algorithm>
#include <utility>

namespace infgmres
{
namespace
{
/// So many steps in which no unfinished value halves its residual or its error are a stall.
constexpr unsigned int patience = 8;
} // namespace

Progress::Progress(const std::vector<Finding> &findings) : n_values(findings.size())
{
  for (const Finding &finding : findings)
  {
    mean_shortfall += finding.shortfall / static_cast<double>(n_values);
    worst_shortfall = std::max(worst_shortfall, finding.shortfall);
    for (const Evidence &one : finding.evidence)
      worst_residual = std::max(worst_residual, one.is_final ? 0 : one.plain.size);
  }
}

void StoppingRule::watch(std::vector<std::size_t> indices)
{
  watched_values = std::move(indices);
  milestones.clear();
}

bool StoppingRule::has_stalled() const
{
  return is_declared_stalled || (all_near_floor && steps_without_progress >= patience);
}

double StoppingRule::shortfall(const std::vector<Evidence> &evidence, bool as_if_stalled) const
{
  double worst = 0;
  for (const Evidence &one : evidence)
    worst = std::max(worst, problem.accuracy.shortfall(one, as_if_stalled));
  return worst;
}

Progress StoppingRule::look(unsigned int n_steps)
{
  // True rounding levels double the sketching, and matter only once a stall has begun.
  std::vector<Finding> &findings = latest_findings =
      estimate(watched_values, steps_without_progress == 0);
  steps_without_progress += n_steps;
  all_near_floor = true;
  for (const Finding &finding : findings)
  {
    const double digits = shortfall(finding.evidence, false);
    double &milestone = milestones.try_emplace(finding.index, digits).first->second;
    if (digits < milestone - digits_in_a_half)
    {
      milestone = digits;
      steps_without_progress = 0;
    }
    all_near_floor = all_near_floor && shortfall(finding.evidence, true) == 0;
  }
  if (!all_near_floor)
    steps_without_progress = 0;
  for (Finding &finding : findings)
    finding.shortfall = shortfall(finding.evidence, has_stalled());
  return Progress(findings);
}

std::vector<Finding> StoppingRule::estimate(const std::vector<std::size_t> &indices, bool is_glance,
                                            const std::shared_ptr<const Excerpt> &excerpt)
{
  std::vector<Evidence> all = estimator(entries_at(problem.points, indices), is_glance, excerpt);
  std::vector<Finding> findings;
  auto next = std::make_move_iterator(all.begin());
  for (const std::size_t index : indices)
  {
    const auto first =
        std::exchange(next, next + static_cast<std::ptrdiff_t>(all.size() / indices.size()));
    Finding &finding = findings.emplace_back(Finding{index, {first, next}, 0});
    finding.shortfall = shortfall(finding.evidence, has_stalled());
  }
  return findings;
}

void StoppingRule::confirm(std::vector<Finding> &findings, bool is_last)
{
  std::vector<Evidence *> chosen;
  for (Finding &finding : findings)
    for (Evidence &one : finding.evidence)
      if (is_last || finding.shortfall == 0)
        chosen.push_back(&one);
  estimator.confirm(chosen);

  // A residual that was recomputed needs no margin.
  for (Finding &finding : findings)
    if (finding.shortfall == 0)
      for (const Evidence &one : finding.evidence)
        if (problem.accuracy.status(one) >
            (has_stalled() ? Status::rounding_limit : Status::converged))
          finding.shortfall =
              std::max(finding.shortfall, problem.accuracy.shortfall(one, has_stalled()));
}
} // namespace infgmres
