// Deals the values out to patches, and to direct solves where those are cheaper or more accurate.

#include "solver/automatic/patch.h"
#include "solver/methods.h"
#include "solver/values.h"

#include <algorithm>
#include <numeric>

namespace infgmres
{
namespace
{
/// A patch may lose this share of what direct solves of all open values would cost. After a loss,
/// direct solves go on until it is that share of them.
constexpr double stake_share = 0.1;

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

  void solve_in_groups(const std::vector<std::size_t> &sources, std::size_t n_groups)
  {
    const auto start_of = [&](std::size_t group)
    { return sources.begin() + static_cast<std::ptrdiff_t>(group * sources.size() / n_groups); };
    for (std::size_t group = 0; group < n_groups; ++group)
      solve({start_of(group), start_of(group + 1)});
  }

private:
  void solve(const std::vector<std::size_t> &sources)
  {
    std::size_t count = problem.values.size();
    landmarks.clear();
    for (std::vector<std::size_t> open = open_values(sources); !open.empty();
         open = open_values(sources))
    {
      const std::vector<std::size_t> indices = next_patch(open, count);
      const double stake = stake_share * static_cast<double>(open.size());
      Patch patch(problem, record, sources, indices,
                  {problem.memory_budget - kept_bytes,
                   aim == Aim::answers ? std::optional(stake) : std::nullopt});
      patch.solve();
      if (patch.n_groups() > 1)
        return solve_in_groups(sources, patch.n_groups());
      count = patch.best_count();

      const std::vector<std::size_t> left = open_values(sources);
      const Complex middle = middle_of(values_at(problem.values, indices));
      landmarks.push_back(middle);
      const std::size_t n_direct = direct_solves_after(patch, open.size() - left.size());
      put_away(patch, left.size() <= n_direct);
      if (aim == Aim::bases && patch.is_fruitless())
        return record.give_up("no basis answers more than its own expansion points.");
      solve_one_by_one(problem, record, nearest_values(problem.values, left, {middle}, n_direct));
    }
  }

  std::vector<std::size_t> open_values(const std::vector<std::size_t> &sources) const
  {
    std::vector<std::size_t> open = record.open_values(sources.front());
    if (!open.empty())
      sort_along_band(open, problem.values);
    return open;
  }

  /// About @p count values from one end of the @p open ones, and none from beyond an earlier patch.
  std::vector<std::size_t> next_patch(const std::vector<std::size_t> &open, std::size_t count) const
  {
    const Complex end = problem.values[open.front()];
    std::vector<std::size_t> reachable;
    for (const std::size_t index : open)
      if (std::none_of(landmarks.begin(), landmarks.end(),
                       [&](Complex landmark) {
                         return ((problem.values[index] - landmark) / (end - landmark)).real() < 0;
                       }))
        reachable.push_back(index);
    const std::size_t n_patches =
        std::max<std::size_t>((reachable.size() + 3 * count / 4) / count, 1);
    return nearest_values(problem.values, reachable, {end},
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

  /// Improve the @p n_settled values of @p patch. Returns how many others are to be solved directly
  /// before another patch is tried.
  std::size_t direct_solves_after(const Patch &patch, std::size_t n_settled)
  {
    if (patch.basis() == nullptr)
      return patch.open_values().size();
    double wanted = 0;
    if (aim == Aim::answers)
    {
      const auto n_gained = static_cast<double>(n_settled - improve(patch));
      wanted =
          std::ceil((patch.budget()->spent() / patch.budget()->costs().direct_value() - n_gained) /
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
  /// The middles of the patches so far.
  std::vector<Complex> landmarks;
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
      .solve_in_groups(sources, (sources.size() + group_size - 1) / group_size);
  drop_repeats(record.result.resonances);
}
} // namespace infgmres
