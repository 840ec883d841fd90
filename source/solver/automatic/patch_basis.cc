#include "solver/automatic/patch_basis.h"

#include "algebra/vectors/sketched_basis.h"
#include "base/spread.h"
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
  if (sources.size() == 1 && !projection->scaling().columns &&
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

  const std::vector<Complex> sampled_values = values_at(problem.values, sample);
  std::vector<std::size_t> promising;
  for (const std::size_t index : open)
    if ((shortfalls[index] =
             findings[nearest_to(problem.values[index], sampled_values)].shortfall) == 0 &&
        !is_sampled(index))
      promising.push_back(index);
  for (Finding &finding : rule.estimate(promising))
    findings.push_back(std::move(finding));

  rule.confirm(findings);
  const Progress progress(findings);
  settle(findings, record);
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
  const std::vector<Complex> good_values = values_at(problem.values, spread_of(good, most_points));

  // The region is the largest disc about a bad value that holds no good one.
  Disc region{problem.values[bad.front()], 0};
  for (const std::size_t index : bad)
  {
    const Complex mu = problem.values[index];
    if (const double room = std::abs(mu - good_values[nearest_to(mu, good_values)]);
        room > region.radius)
      region = {mu, room};
  }
  bad.erase(std::remove_if(bad.begin(), bad.end(),
                           [&](std::size_t index)
                           { return !region.contains(problem.values[index]); }),
            bad.end());
  return bad[bad.size() / 2];
}

void PatchBasis::narrow(std::size_t count, const std::vector<Complex> &centers)
{
  open = nearest_values(problem.values, open, centers, count);
  std::map<std::size_t, double> kept;
  for (const std::size_t index : open)
    kept[index] = shortfalls[index];
  shortfalls = std::move(kept);
  choose_watched();
}
} // namespace infgmres
