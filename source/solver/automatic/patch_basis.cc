#include "solver/automatic/patch_basis.h"

#include "algebra/vectors/sketched_basis.h"
#include "base/spread.h"
#include "solver/accuracy/bulk_estimate.h"
#include "solver/values.h"

#include <algorithm>

namespace infgmres
{
namespace
{
/// With many sources, each watched value costs more and tells more.
constexpr std::size_t most_watched = 16;
constexpr std::size_t least_watched = 6;

/// A survey looks at so many times the watched values.
constexpr std::size_t sample_factor = 3;

/// With fewer rows, a basis stays in the cache, and reading it costs less than sketching it.
constexpr int least_sketched_rows = 20000;
} // namespace

PatchBasis::PatchBasis(const SweepProblem &problem, const std::vector<std::size_t> &sources,
                       Scaling scaling, std::vector<std::size_t> indices)
    : projection(std::make_shared<Projection>(problem, sources, std::move(scaling))),
      solution(projection), estimator(problem, solution, projection.get()),
      rule(problem, estimator), problem(problem),
      n_watched(std::max(least_watched,
                         most_watched * least_watched / (least_watched + sources.size() - 1))),
      open(std::move(indices))
{
  // For the Krylov vectors of one combination, real columns save too few solves to pay for twice
  // the size.
  if (have_several_combinations(problem.points, open) || problem.options.maximum_iterations == 0)
    projection->basis().get()->keep_real();
  else if (sources.size() == 1 && !projection->scaling().columns &&
           problem.system.rows().NumGlobalElements() >= least_sketched_rows)
    projection->grow_by_sketch();
  for (const std::size_t index : open)
    shortfalls[index] = problem.accuracy.whole_shortfall();
  choose_watched();
}

double PatchBasis::memory() const
{
  return problem.system.communicator().sum(
      static_cast<double>(projection->basis().get()->local_memory()));
}

bool PatchBasis::can_grow() const
{
  return projection->is_orthonormal() || size() < SketchedBasis::most_columns;
}

void PatchBasis::choose_watched()
{
  rule.watch(spread_of(open, n_watched));
}

void PatchBasis::remove(std::size_t index)
{
  open.erase(std::remove(open.begin(), open.end(), index), open.end());
  if (shortfalls.erase(index) > 0)
    finished.push_back(index);
  failed.erase(std::remove(failed.begin(), failed.end(), index), failed.end());
  choose_watched();
}

Progress PatchBasis::survey(SweepRecord &record, std::optional<std::size_t> extra)
{
  std::vector<std::size_t> sample = spread_of(open, sample_factor * n_watched);
  const auto is_sampled = [&](std::size_t index)
  { return std::find(sample.begin(), sample.end(), index) != sample.end(); };
  if (extra && shortfalls.count(*extra) > 0 && !is_sampled(*extra))
    sample.push_back(*extra);
  std::vector<Finding> findings = rule.estimate(sample);

  const std::vector<SweepPoint> sampled_values = entries_at(problem.points, sample);
  std::vector<std::size_t> promising;
  for (const std::size_t index : open)
    if ((shortfalls[index] =
             findings[problem.spacing.nearest_to(problem.points[index], sampled_values)]
                 .shortfall) == 0 &&
        !is_sampled(index))
      promising.push_back(index);
  for (Finding &finding : estimate_in_bulk(problem, solution, rule, promising, true))
    findings.push_back(std::move(finding));

  rule.confirm(findings);
  const Progress progress(findings);
  settle(findings, record);
  std::sort(findings.begin(), findings.end(),
            [](const Finding &a, const Finding &b) { return a.shortfall > b.shortfall; });
  failed.clear();
  for (const Finding &finding : findings)
    if (finding.shortfall > 0)
      failed.push_back(finding.index);
  choose_watched();
  return progress;
}

void PatchBasis::settle(std::vector<Finding> &findings, SweepRecord &record)
{
  const PiecewiseSolution::Piece piece = std::make_shared<GalerkinSolution>(projection, size());
  const Accuracy &accuracy = problem.accuracy;
  for (auto &[index, evidence, shortfall] : findings)
  {
    shortfalls[index] = shortfall;
    if (shortfall > 0)
      continue;
    const auto weak = std::find_if(evidence.begin(), evidence.end(),
                                   [&](const Evidence &one)
                                   { return accuracy.best_status(one) < accuracy.status(one); });
    if (weak != evidence.end())
      improvable.emplace_back(weak->plain.rounding, index);
    for (Evidence &one : evidence)
      record.offer(index, std::move(one), {piece, nullptr});
    shortfalls.erase(index);
    finished.push_back(index);
  }
  open.erase(std::remove_if(open.begin(), open.end(),
                            [&](std::size_t index) { return shortfalls.count(index) == 0; }),
             open.end());
}

double PatchBasis::share_gained() const
{
  double left = 0;
  for (const auto &[index, shortfall] : shortfalls)
    left += std::min(shortfall / problem.accuracy.whole_shortfall(), 1.0);
  return 1 - left / static_cast<double>(n_values());
}

/// An expansion point at the very edge of a region would waste half of its reach.
std::size_t PatchBasis::worst_value() const
{
  constexpr double region_share = 0.85;
  constexpr std::size_t most_points = 200;
  double peak = 0;
  for (const auto &[index, shortfall] : shortfalls)
    peak = std::max(peak, shortfall);

  std::vector<std::size_t> bad;
  std::vector<std::size_t> good = finished;
  for (const std::size_t index : open)
    (shortfalls.at(index) >= region_share * peak ? bad : good).push_back(index);
  if (good.empty())
    return bad[bad.size() / 2];
  bad = spread_of(bad, most_points);
  const Spacing &spacing = problem.spacing;
  const std::vector<SweepPoint> good_values =
      entries_at(problem.points, spread_of(good, most_points));

  // The region is the largest disc about a bad value that holds no good one.
  SweepPoint center = problem.points[bad.front()];
  double radius = 0;
  for (const std::size_t index : bad)
  {
    const SweepPoint &point = problem.points[index];
    if (const double room =
            spacing.distance(point, good_values[spacing.nearest_to(point, good_values)]);
        room > radius)
    {
      center = point;
      radius = room;
    }
  }
  bad.erase(std::remove_if(bad.begin(), bad.end(),
                           [&](std::size_t index)
                           { return spacing.distance(problem.points[index], center) > radius; }),
            bad.end());
  return bad[bad.size() / 2];
}

void PatchBasis::narrow(std::size_t count, const std::vector<SweepPoint> &centers)
{
  open = problem.spacing.nearest(problem.points, open, centers, count);
  std::map<std::size_t, double> kept;
  for (const std::size_t index : open)
    kept[index] = shortfalls[index];
  shortfalls = std::move(kept);
  failed.clear();
  choose_watched();
}
} // namespace infgmres
