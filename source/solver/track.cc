#include "solver/track.h"

#include "base/spread.h"
#include "solver/confirmation.h"

#include <algorithm>

namespace infgmres
{
namespace
{
constexpr std::size_t most_watched = 24;
constexpr std::size_t sample_size = 200;

/// So many steps without halving its residual, and a value is stuck.
constexpr std::size_t patience = 6;

/// The rounding level is a lower bound, so a residual a little above it may yet be confirmed.
constexpr double largest_floor_share = 2;

} // namespace

Track::Track(const Task &task, Ledger &ledger, std::size_t source,
             const std::vector<std::size_t> &band)
    : task(task), ledger(ledger), source_index(source), band(band),
      small_system(std::make_shared<Projection>(task.system, source)), solution(small_system),
      estimate(task, source, solution), open(band)
{
  watched = spread_of(open_values(), most_watched);
  if (!open.empty())
    worst = {open[open.size() / 2], 1};
}

const std::vector<std::size_t> &Track::open_values()
{
  open.erase(std::remove_if(open.begin(), open.end(),
                            [&](std::size_t index)
                            { return ledger.is_settled(index, source_index); }),
             open.end());
  return open;
}

void Track::update()
{
  estimate.catch_up(false, [&](const Vector &z, const std::vector<Vector> &products)
                    { small_system->extend(z, products); });
  ++n_updates;
}

bool Track::is_stuck(std::size_t index) const
{
  const auto found = milestones.find(index);
  return found != milestones.end() && n_updates >= found->second.update + patience &&
         found->second.residual < 2 * largest_rounding_residual;
}

std::vector<Estimate> Track::look_at(const std::vector<std::size_t> &indices)
{
  const bool may_be_at_floor =
      floor_share > 0 || std::any_of(indices.begin(), indices.end(),
                                     [&](std::size_t index) { return is_stuck(index); });
  std::vector<Estimate> estimates = estimate(indices, may_be_at_floor);
  for (std::size_t k = 0; k < indices.size(); ++k)
    if (deficit(estimates[k]) == 0)
      milestones.erase(indices[k]);
    else if (Milestone &milestone = milestones[indices[k]];
             estimates[k].answer.residual < milestone.residual / 2)
      milestone = {estimates[k].answer.residual, n_updates};
  return estimates;
}

/**
 * The rounding limit is up to 100 times what rounding really leaves. So as not to give up on a
 * tolerance in between, a value passes there only if it is as low as others have been able to get,
 * or has stopped improving near the bottom.
 */
bool Track::passes(std::size_t index, const Estimate &one) const
{
  const double residual = one.answer.residual;
  const double share = std::max(is_stuck(index) ? (floor_share > 0 ? 0.5 : 0.1) : 0,
                                std::min(2 * floor_share, largest_floor_share));
  return deficit(one) == 0 ||
         residual <= std::min(share * one.rounding_level, largest_rounding_residual);
}

/// From a value that is as well solved as the projection can solve it.
void Track::learn_floor(const Estimate &one)
{
  if (deficit(one) > 0 && one.answer.residual < std::min(largest_floor_share * one.rounding_level,
                                                         largest_rounding_residual))
    floor_share = std::max(floor_share, one.answer.residual / one.rounding_level);
}

double Track::deficit(const Estimate &one) const
{
  const double target = sketch_margin * task.options.tolerance;
  return one.is_exact || one.answer.residual <= target
             ? 0
             : std::log10(std::min(one.answer.residual, 1.0) / target);
}

Track::Glance Track::summarize(const std::vector<std::size_t> &indices,
                               const std::vector<Estimate> &estimates) const
{
  Glance seen{0, 0, 0, indices.size()};
  for (std::size_t k = 0; k < indices.size(); ++k)
  {
    const double digits = passes(indices[k], estimates[k]) ? 0 : deficit(estimates[k]);
    seen.mean_deficit += digits / static_cast<double>(indices.size());
    seen.worst_deficit = std::max(seen.worst_deficit, digits);
    seen.worst_residual =
        std::max(seen.worst_residual, estimates[k].is_exact ? 0 : estimates[k].answer.residual);
  }
  return seen;
}

Track::Glance Track::glance()
{
  return summarize(watched, look_at(watched));
}

std::map<std::size_t, double> Track::settle_passing(const std::vector<std::size_t> &indices,
                                                    Glance &seen)
{
  const std::vector<Estimate> estimates = look_at(indices);
  const Glance these = summarize(indices, estimates);
  seen = {these.mean_deficit, these.worst_deficit,
          std::max(seen.worst_residual, these.worst_residual), seen.n_values + these.n_values};

  std::map<std::size_t, double> deficits;
  std::vector<std::size_t> passing;
  std::vector<Estimate> candidates;
  for (std::size_t k = 0; k < indices.size(); ++k)
    if (passes(indices[k], estimates[k]))
    {
      passing.push_back(indices[k]);
      candidates.push_back(estimates[k]);
    }
    else
      deficits[indices[k]] = deficit(estimates[k]);

  const PiecewiseSolution::Piece piece =
      std::make_shared<GalerkinSolution>(small_system, small_system->size());
  const std::vector<Answer> answers = confirm(task, source_index, *piece, candidates);
  for (std::size_t k = 0; k < passing.size(); ++k)
    if (answers[k].status != Status::not_converged || candidates[k].is_exact)
    {
      ledger.settle(passing[k], source_index, answers[k], piece);
      if (is_stuck(passing[k]))
        learn_floor(candidates[k]);
      milestones.erase(passing[k]);
    }
    else
      deficits[passing[k]] = deficit({answers[k]});
  return deficits;
}

Track::Glance Track::survey(std::optional<std::size_t> center)
{
  std::vector<std::size_t> sample = spread_of(open_values(), sample_size);
  // The basis holds the solution at the center, so any residual that is left there is rounding.
  if (center && !ledger.is_settled(*center, source_index) &&
      deficit(estimate({*center}, false).front()) > 0)
    learn_floor(estimate({*center}, true).front());
  for (const std::size_t index : center ? std::vector{*center} : watched)
    if (!ledger.is_settled(index, source_index) &&
        std::find(sample.begin(), sample.end(), index) == sample.end())
      sample.push_back(index);

  Glance seen;
  const double share_open = static_cast<double>(open.size()) / static_cast<double>(band.size());
  std::map<std::size_t, double> deficits = settle_passing(sample, seen);
  remaining_share =
      share_open * seen.mean_deficit / -std::log10(sketch_margin * task.options.tolerance);
  if (deficits.size() <= sample_size / 50 && open_values().size() > deficits.size())
  {
    seen.n_values -= deficits.size();
    deficits = settle_passing(std::vector(open), seen);
  }
  choose_targets(deficits);
  return seen;
}

void Track::choose_targets(const std::map<std::size_t, double> &deficits)
{
  // The band as far as we know it: settled values count as 0, and those not looked at are left out.
  std::vector<std::pair<std::size_t, double>> profile;
  std::vector<std::size_t> failing;
  for (const std::size_t index : band)
    if (const auto found = deficits.find(index); found != deficits.end())
    {
      profile.emplace_back(*found);
      failing.push_back(index);
    }
    else if (ledger.is_settled(index, source_index))
      profile.emplace_back(index, 0);
  watched = spread_of(failing, most_watched);
  if (failing.empty())
    return;

  // An expansion point at the very end of a stretch would waste half of its reach.
  const auto peak =
      std::max_element(profile.begin(), profile.end(),
                       [](const auto &a, const auto &b) { return a.second < b.second; });
  const auto is_lower = [&](const auto &entry) { return entry.second < 0.85 * peak->second; };
  const auto first =
      std::find_if(std::make_reverse_iterator(peak), profile.rend(), is_lower).base();
  const auto last = std::find_if(peak, profile.end(), is_lower);
  worst = {first[(last - first) / 2].first, peak->second};
}
} // namespace infgmres
