// Deals the values out to patches, and to direct solves where those are cheaper or more accurate.

#include "base/spread.h"
#include "solver/automatic/patch.h"
#include "solver/methods.h"
#include "solver/values.h"

#include <algorithm>
#include <map>
#include <numeric>

namespace infgmres
{
namespace
{
/// A patch may lose this share of what direct solves of all open values would cost. After a loss,
/// direct solves go on until it is that share of them.
constexpr double stake_share = 0.1;

/// A basis for several combinations costs as much as a few for one, and gains little until it is
/// nearly complete. So it may lose more.
constexpr double shared_stake_share = 0.3;

/// A block of more sources saves no more solves, and its first steps alone fill the memory.
constexpr std::size_t most_sources = 128;

/// Finished bases stay in memory while they take up to this share of the budget.
constexpr double kept_share = 0.125;

class Planner
{
public:
  Planner(const SweepProblem &problem, SweepRecord &record, Aim aim)
      : problem(problem), record(record), aim(aim)
  {
  }

  void solve_in_groups(const std::vector<std::size_t> &sources, std::size_t n_groups,
                       const std::vector<std::size_t> &indices)
  {
    const auto start_of = [&](std::size_t group)
    { return sources.begin() + static_cast<std::ptrdiff_t>(group * sources.size() / n_groups); };
    for (std::size_t group = 0; group < n_groups; ++group)
      solve({start_of(group), start_of(group + 1)}, indices);
  }

private:
  void solve(const std::vector<std::size_t> &sources, std::vector<std::size_t> open)
  {
    const auto drop_settled = [&]
    {
      open.erase(std::remove_if(open.begin(), open.end(),
                                [&](std::size_t index)
                                { return record.is_settled(index, sources.front()); }),
                 open.end());
    };
    drop_settled();
    if (!open.empty())
      sort_along_band(open, problem.values);
    const bool has_combinations = have_several_combinations(problem.points, open);
    std::size_t count = problem.values.size();
    std::vector<SweepPoint> landmarks;
    for (; !open.empty(); drop_settled())
    {
      const std::vector<std::size_t> indices = next_patch(open, landmarks, count);
      const double stake =
          (has_combinations ? shared_stake_share : stake_share) * static_cast<double>(open.size());
      Patch patch(problem, record, sources, indices,
                  {problem.memory_budget - kept_bytes,
                   aim == Aim::answers ? std::optional(stake) : std::nullopt});
      patch.solve();
      if (patch.n_groups() > 1)
        return solve_in_groups(sources, patch.n_groups(), open);
      count = patch.best_count();

      const std::size_t n_before = open.size();
      drop_settled();
      const SweepPoint middle =
          landmarks.emplace_back(problem.spacing.middle_of(entries_at(problem.points, indices)));
      const std::size_t n_other = others_after(patch, n_before - open.size());
      put_away(patch, record.open_values(sources.front()).size() <=
                          (has_combinations ? 0 : std::min(n_other, open.size())));
      if (aim == Aim::bases && patch.is_fruitless())
        return record.give_up("no basis answers more than its own expansion points.");
      if (has_combinations && aim == Aim::answers)
        solve_separately(sources, open, n_other);
      else
        solve_one_by_one(problem, record,
                         problem.spacing.nearest(problem.points, open, {middle}, n_other));
    }
  }

  /// Solve at least @p count of the @p open values, one combination after the other.
  void solve_separately(const std::vector<std::size_t> &sources,
                        const std::vector<std::size_t> &open, std::size_t count)
  {
    // So few values are not worth a basis.
    constexpr std::size_t few_values = 4;
    std::map<Combination, std::vector<std::size_t>> lines;
    for (const std::size_t index : count > 0 ? open : std::vector<std::size_t>())
      lines[problem.points[index].parameters].push_back(index);
    std::vector<std::size_t> scattered;
    for (auto line = lines.begin(); line != lines.end() && count > 0; ++line)
    {
      const std::vector<std::size_t> &indices = line->second;
      count -= std::min(count, indices.size());
      if (indices.size() > few_values)
        solve(sources, indices);
      else
        scattered.insert(scattered.end(), indices.begin(), indices.end());
    }
    solve_one_by_one(problem, record, scattered);
  }

  /// About @p count values from one end of the @p open ones, and none from beyond the @p landmarks,
  /// which are the middles of the earlier patches.
  std::vector<std::size_t> next_patch(const std::vector<std::size_t> &open,
                                      const std::vector<SweepPoint> &landmarks,
                                      std::size_t count) const
  {
    const SweepPoint &end = problem.points[open.front()];
    std::vector<std::size_t> reachable;
    for (const std::size_t index : open)
      if (std::none_of(landmarks.begin(), landmarks.end(),
                       [&](const SweepPoint &landmark)
                       { return problem.spacing.is_beyond(problem.points[index], landmark, end); }))
        reachable.push_back(index);
    const std::size_t n_patches =
        std::max<std::size_t>((reachable.size() + 3 * count / 4) / count, 1);
    return problem.spacing.nearest(problem.points, reachable, {end},
                                   (reachable.size() + n_patches - 1) / n_patches);
  }

  void put_away(const Patch &patch, bool is_last)
  {
    if (patch.basis() == nullptr)
      return;
    record.result.statistics.basis_size += patch.basis()->size();
    const double bytes = patch.basis()->memory();
    if (is_last || kept_bytes + bytes < kept_share * problem.memory_budget)
      kept_bytes += bytes;
    else
      patch.basis()->projection->basis().swap_out();
  }

  /// Improve the @p n_settled values of @p patch. Returns how many others are to be solved
  /// directly, or without the other combinations, before another patch is tried.
  std::size_t others_after(const Patch &patch, std::size_t n_settled)
  {
    if (patch.basis() == nullptr)
      return patch.open_values().size();
    double wanted = 0;
    if (aim == Aim::answers)
    {
      const auto n_gained = static_cast<double>(n_settled - improve(patch));
      wanted = std::ceil((patch.budget()->spent() / patch.budget()->alternative() - n_gained) /
                         stake_share);
    }
    // Each round must settle something.
    return static_cast<std::size_t>(std::max(wanted, n_settled == 0 ? 1.0 : 0.0));
  }

  /**
   * Rounding errors are a few times larger on a basis than in a direct solve. So values that they
   * keep from a tolerance get one, while it helps. A residual is worth no more than the stake, but
   * an error tolerance is, and so is a value that is not solved at all.
   */
  std::size_t improve(const Patch &patch)
  {
    constexpr unsigned int most_failures = 8;
    std::vector<std::pair<double, std::size_t>> candidates = patch.basis()->improvable;
    std::sort(candidates.begin(), candidates.end());
    improving_time += stake_share * patch.budget()->spent();

    const auto worst_status = [&](std::size_t index)
    { return record.worst_status(index, patch.basis()->solution.sources()); };
    std::size_t count = 0;
    unsigned int failures = 0;
    for (const auto &[rounding_level, index] : candidates)
    {
      const Status before = worst_status(index);
      const bool is_affordable = improving_time > patch.budget()->costs().direct_value() ||
                                 problem.options.error_tolerance;
      if (before == Status::converged ||
          (before == Status::rounding_limit && !(is_affordable && failures < most_failures)))
        continue;
      record.solve_directly(index);
      failures = worst_status(index) < before ? 0 : failures + 1;
      improving_time -= patch.budget()->costs().direct_value();
      problem.show_progress("solving directly where rounding errors are in the way: " +
                            std::to_string(++count));
    }
    return count;
  }

  const SweepProblem &problem;
  SweepRecord &record;
  Aim aim;

  double kept_bytes = 0;
  /// The seconds that improve() may still take. So many are granted to any run.
  double improving_time = 2;
};
} // namespace

void solve_automatically(const SweepProblem &problem, SweepRecord &record, Aim aim)
{
  // A basis needs room for several columns for each source.
  constexpr double columns_per_source = 16;
  const double source_bytes =
      columns_per_source * sizeof(Complex) * problem.system.rows().NumGlobalElements();
  const auto group_size = static_cast<std::size_t>(
      std::clamp(problem.memory_budget / source_bytes, 1.0, static_cast<double>(most_sources)));

  std::vector<std::size_t> sources(problem.n_sources());
  std::iota(sources.begin(), sources.end(), 0);
  Planner(problem, record, aim)
      .solve_in_groups(sources, (sources.size() + group_size - 1) / group_size,
                       record.open_values(0));
  drop_repeats(record.result.resonances);
}
} // namespace infgmres
