#include "solver/accuracy/stopping_rule.h"

#include "base/spread.h"
#include "solver/values/values.h"

#include <algorithm>
#include <utility>

namespace infgmres
{
std::vector<Finding> worst_first(std::vector<Finding> findings)
{
  std::stable_sort(findings.begin(), findings.end(),
                   [](const Finding &a, const Finding &b)
                   { return a.missing_digits > b.missing_digits; });
  return findings;
}

Progress::Progress(const std::vector<Finding> &findings) : n_values(findings.size())
{
  for (const Finding &finding : findings)
  {
    mean_missing += finding.missing_digits / static_cast<double>(n_values);
    worst_missing = std::max(worst_missing, finding.missing_digits);
    for (const CheckedAnswer &one : finding.checked)
      worst_residual = std::max(worst_residual, one.is_final ? 0 : one.plain.size);
  }
}

void StoppingRule::watch(std::vector<std::size_t> indices)
{
  watched_values = std::move(indices);
  stall.forget_values();
}

bool StoppingRule::has_stalled() const
{
  return is_declared_stalled || stall.has_stalled();
}

double StoppingRule::missing_digits(const std::vector<CheckedAnswer> &checked,
                                    bool as_if_stalled) const
{
  double worst = 0;
  for (const CheckedAnswer &one : checked)
    worst = std::max(worst, work.accuracy.missing_digits(one, as_if_stalled));
  return worst;
}

Progress StoppingRule::look(unsigned int n_steps)
{
  // True rounding levels double the sketching, and matter only once a stall has begun.
  std::vector<Finding> &findings = latest_findings = estimate(watched_values, !stall.is_idle());
  all_near_floor = true;
  std::map<std::size_t, double> missing;
  for (const Finding &finding : findings)
  {
    missing[finding.index] = missing_digits(finding.checked, false);
    all_near_floor = all_near_floor && missing_digits(finding.checked, true) == 0;
  }
  stall.observe(missing, all_near_floor, n_steps);
  for (Finding &finding : findings)
    finding.missing_digits = missing_digits(finding.checked, has_stalled());
  return Progress(findings);
}

std::vector<Finding> StoppingRule::estimate(const std::vector<std::size_t> &indices,
                                            bool is_provisional,
                                            const std::shared_ptr<const Excerpt> &excerpt)
{
  std::vector<CheckedAnswer> all =
      estimator(entries_at(problem.points, indices), is_provisional, excerpt);
  std::vector<Finding> findings;
  auto next = std::make_move_iterator(all.begin());
  for (const std::size_t index : indices)
  {
    const auto first =
        std::exchange(next, next + static_cast<std::ptrdiff_t>(all.size() / indices.size()));
    Finding &finding = findings.emplace_back(Finding{index, {first, next}, 0});
    finding.missing_digits = missing_digits(finding.checked, has_stalled());
  }
  return findings;
}

void StoppingRule::confirm(std::vector<Finding> &findings, bool is_last)
{
  std::vector<CheckedAnswer *> chosen;
  std::map<const CheckedAnswer *, double> estimates;
  for (Finding &finding : findings)
    for (CheckedAnswer &one : finding.checked)
      if (is_last || finding.missing_digits == 0)
        estimates[chosen.emplace_back(&one)] = one.plain.size;
  estimator.confirm(chosen);

  // A residual that was recomputed needs no margin. If its estimate was within reach of the
  // rounding level, the rest comes from forming Z y, and no step or new point would mend it.
  for (Finding &finding : findings)
    if (finding.missing_digits == 0)
      for (const CheckedAnswer &one : finding.checked)
        if (const bool is_at_floor = has_stalled() || sketch_margin * estimates.at(&one) <=
                                                          rounding_reach * one.plain.rounding;
            work.accuracy.status(one) > (is_at_floor ? Status::rounding_limit : Status::converged))
          finding.missing_digits =
              std::max(finding.missing_digits, work.accuracy.missing_digits(one, has_stalled()));
}
} // namespace infgmres
