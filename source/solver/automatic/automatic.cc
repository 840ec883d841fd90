// Deals the values out to patches, and to direct solves where those are cheaper or more accurate.

#include "solver/automatic/automatic.h"

#include "base/spread.h"
#include "solver/automatic/constants.h"
#include "solver/automatic/patch.h"
#include "solver/values/values.h"

#include <algorithm>
#include <map>
#include <numeric>

namespace infgmres
{
namespace
{
using Indices = std::vector<std::size_t>;

struct Dealer
{
  void solve_in_groups(const Indices &sources, std::size_t n_groups, const Indices &indices)
  {
    const auto start_of = [&](std::size_t group)
    { return sources.begin() + static_cast<std::ptrdiff_t>(group * sources.size() / n_groups); };
    for (std::size_t group = 0; group < n_groups; ++group)
      solve({start_of(group), start_of(group + 1)}, indices);
  }

  void solve(const Indices &sources, Indices open)
  {
    const auto drop_settled = [&]
    {
      const auto is_settled = [&](std::size_t index)
      { return record.is_settled(index, sources[0]); };
      open.erase(std::remove_if(open.begin(), open.end(), is_settled), open.end());
    };
    drop_settled();
    if (!open.empty())
      sort_along_band(open, problem.values);
    const bool has_combinations = have_several_combinations(problem.points, open);
    std::size_t count = problem.values.size();
    for (std::vector<SweepPoint> middles; !open.empty(); drop_settled())
    {
      const Indices indices = next_patch(open, middles, count);
      Patch patch(work, record, sources, indices, record.room_for_bases(),
                  aim == Aim::answers
                      ? std::optional(tuning::loss_share * static_cast<double>(open.size()))
                      : std::nullopt);
      patch.solve();
      if (patch.n_groups > 1)
        return solve_in_groups(sources, patch.n_groups, open);
      if (aim == Aim::bases && patch.state.is_fruitless())
        return record.give_up("no basis answers more than its own expansion points.");
      const std::size_t n_improved = aim == Aim::answers ? record.improve(sources, indices) : 0;
      count = static_cast<std::size_t>(patch.state.best_count());
      middles.push_back(problem.spacing.middle_of(entries_at(problem.points, indices)));

      drop_settled();
      const std::size_t n_due = others_after(patch, n_improved);
      const std::size_t n_other = std::min(n_due, open.size());
      n_owed = n_due - n_other;
      if (patch.basis)
        record.put_away(*patch.basis->projection,
                        record.open_values(sources[0]).size() <= (has_combinations ? 0 : n_other));
      if (has_combinations && aim == Aim::answers)
        solve_separately(sources, open, n_other);
      else
        record.solve_one_by_one(
            problem.spacing.nearest(problem.points, open, {middles.back()}, n_other));
    }
  }

  /// About @p count values from one end of the @p open ones, and none from beyond the @p middles of
  /// the earlier patches.
  Indices next_patch(const Indices &open, const std::vector<SweepPoint> &middles,
                     std::size_t count) const
  {
    const SweepPoint &end = problem.points[open.front()];
    const Indices reachable = problem.spacing.before(problem.points, open, middles, end);
    const std::size_t n_patches =
        std::max<std::size_t>((reachable.size() + 3 * count / 4) / count, 1);
    return problem.spacing.nearest(problem.points, reachable, {end},
                                   (reachable.size() + n_patches - 1) / n_patches);
  }

  /// How many values are to be solved directly, or without the other combinations, before another
  /// patch is tried. Each round must settle something.
  std::size_t others_after(const Patch &patch, std::size_t n_improved) const
  {
    const PatchState &state = patch.state;
    if (!patch.basis)
      return patch.values.open().size();
    const double n_gained = state.n_finished - static_cast<double>(n_improved);
    const double n_lost = aim == Aim::answers ? state.spent / state.alternative() - n_gained : 0;
    return static_cast<std::size_t>(
        std::max(std::ceil(n_lost / tuning::loss_share), state.n_finished == 0 ? 1.0 : 0.0));
  }

  /// Solve at least @p count of the @p open values, one combination after the other.
  void solve_separately(const Indices &sources, const Indices &open, std::size_t count)
  {
    std::map<Combination, Indices> lines;
    for (const std::size_t index : count > 0 ? open : Indices())
      lines[problem.points[index].parameters].push_back(index);
    Indices scattered;
    for (auto line = lines.begin(); line != lines.end() && count > 0; ++line)
    {
      const Indices &indices = line->second;
      count -= std::min(count, indices.size());
      if (indices.size() > tuning::few_values / 4 && (n_owed == 0 || line == lines.begin()))
        solve(sources, indices);
      else
      {
        scattered.insert(scattered.end(), indices.begin(), indices.end());
        n_owed -= std::min(n_owed, indices.size());
      }
    }
    record.solve_one_by_one(scattered);
  }

  Workspace &work;
  SweepRecord &record;
  Aim aim;
  const SweepProblem &problem = work.problem;
  /// The direct solves that the latest loss calls for, beyond the values of its own combination.
  std::size_t n_owed = 0;
};
} // namespace

void solve_automatically(Workspace &work, SweepRecord &record, const Indices &indices, Aim aim)
{
  // A basis needs room for some steps of each source.
  const SweepProblem &problem = work.problem;
  const double source_bytes =
      tuning::columns_for_any * sizeof(Complex) * problem.system.rows().NumGlobalElements();
  const auto group_size = static_cast<std::size_t>(
      std::clamp<double>(problem.memory_budget / source_bytes, 1, tuning::most_sources));

  Indices sources(problem.n_sources());
  std::iota(sources.begin(), sources.end(), 0);
  Dealer{work, record, aim}.solve_in_groups(sources, (sources.size() - 1) / group_size + 1,
                                            indices);
  drop_repeats(record.result.resonances);
}
} // namespace infgmres
