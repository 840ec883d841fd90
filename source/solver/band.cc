#include "solver/band.h"

#include "base/text.h"
#include "solver/methods.h"
#include "solver/values.h"

#include <algorithm>

namespace infgmres
{
namespace
{
/// With fewer values than this, a factorization that solves none of them is too dear.
constexpr std::size_t few_values = 16;

/// Fewer steps than this seldom solve any value but the one at the expansion point.
constexpr double least_useful_steps = 15;

/// A sketch of 512 rows and the dense solves set this limit, whatever the memory.
constexpr std::size_t most_columns = 400;
} // namespace

Band::Band(const Task &task, Ledger &ledger, std::vector<std::size_t> indices, double &savings,
           double memory)
    : task(task), ledger(ledger), indices(std::move(indices)), savings(savings), memory(memory)
{
  for (std::size_t source = 0; source < task.n_sources(); ++source)
    tracks.emplace_back(task, ledger, source, this->indices);
}

std::vector<std::vector<std::size_t>> Band::solve()
{
  // Every visit but the first settles its center, so this ends.
  for (std::vector<std::size_t> open = open_values(); !open.empty(); open = open_values())
  {
    if (is_cheaper_directly)
    {
      solve_one_by_one(task, ledger, open);
      break;
    }
    if (!centers.empty() && open.size() > 1 && is_too_large())
      return split(open);
    visit(choose_center(open), open);
  }
  return {};
}

std::vector<std::size_t> Band::open_values()
{
  std::vector<std::size_t> open;
  std::copy_if(indices.begin(), indices.end(), std::back_inserter(open),
               [&](std::size_t index) { return !ledger.is_settled(index); });
  return open;
}

Band::Center Band::choose_center(const std::vector<std::size_t> &open)
{
  const bool is_first_of_all = centers.empty() &&
                               ledger.result.statistics.expansion_points.empty() &&
                               ledger.n_settled() == 0;
  if (is_first_of_all && task.options.expansion_point)
    return {*task.options.expansion_point, {}};
  if (centers.empty() && open.size() >= few_values)
    return {middle_of(values_at(task.values, open)), {}};

  std::pair<std::size_t, double> worst{open[open.size() / 2], 0};
  for (const Track &track : tracks)
    if (const auto candidate = track.worst_value();
        candidate.second > worst.second && !ledger.is_settled(candidate.first, track.source()))
      worst = candidate;
  return {task.values[worst.first], worst.first};
}

/// The scaling matters only to rounding. It suits the distance that this point has to cover.
Expansion Band::expand_about(const std::vector<std::size_t> &open, ExpansionPoint &point) const
{
  double reach = std::abs(reach_from(point.center, values_at(task.values, open)));
  for (const Complex earlier : centers)
    if (earlier != point.center)
      reach = std::min(reach, std::abs(earlier - point.center));
  point.scale = task.options.scaling.value_or(reach > 0 ? reach : 1);

  const std::vector<Formula> functions = functions_of(task.system.terms());
  Expansion expansion(functions, point);
  if (expansion.radius() >= 1 || task.options.scaling)
    return expansion;
  if (expansion.radius() < 1e-12)
    throw UnusablePoint::singularity_of(expansion.limiting_function());
  point.scale *= expansion.radius();
  return {functions, point};
}

void Band::visit(const Center &center, const std::vector<std::size_t> &open)
{
  const bool is_users =
      centers.empty() && !center.index && center.mu == task.options.expansion_point;
  try
  {
    ExpansionPoint point{center.mu};
    const Expansion expansion = expand_about(open, point);
    task.say(
        "Factorizing A(mu) at mu = " + rounded_text(center.mu) +
        (ledger.n_settled() == 0 ? "" : ", with " + count_of(open.size(), "value") + " to go"));
    if (!task.factorization().factorize(function_values(task.system.terms(), center.mu)))
      throw UnusablePoint{"A(mu) is singular", false};

    const Costs costs(task);
    is_cheaper_directly = allowance(costs) < least_useful_steps * step_cost(costs) && !is_users;
    if (!is_cheaper_directly)
      iterate(center, point, expansion, costs);
  }
  catch (const UnusablePoint &fault)
  {
    if (is_users)
      fault.refuse(center.mu);
    task.say("At mu = " + rounded_text(center.mu) + ", " + fault.cause +
             ": moving the expansion point.");
  }
  centers.push_back(center.mu);
  if (center.index && !ledger.is_settled(*center.index))
    ledger.settle_directly(*center.index);
}

void Band::iterate(const Center &center, const ExpansionPoint &point, const Expansion &expansion,
                   const Costs &costs)
{
  const unsigned int most_steps = task.options.maximum_iterations;
  std::list<Process> processes;
  for (Track &track : tracks)
    if (!track.open_values().empty())
      processes.push_back(
          {track,
           std::make_unique<Arnoldi>(
               task.system, track.source(), point, expansion, task.factorization(),
               make_tensor_variant(task.system, most_steps, track.projection()->basis().get())),
           {},
           {}});
  ledger.result.statistics.expansion_points.push_back(center.mu);

  const std::size_t n_settled = ledger.n_settled();
  const double allowed = allowance(costs);
  double spent = 0;
  Pacer pacer(costs.factorization());
  for (unsigned int number = 0; !processes.empty(); ++number)
  {
    const double cost = step_cost(costs);
    spent += cost;
    if (step(processes, number))
      pacer.restart();
    double mean = 0;
    double worst = 0;
    for (const Process &process : processes)
    {
      mean += process.glance.mean_deficit / static_cast<double>(processes.size());
      worst = std::max(worst, process.glance.worst_deficit);
    }
    pacer.record(cost, mean, worst);

    const bool must_leave =
        number == most_steps || spent > allowed || !pacer.is_worth_another_step() || is_full();
    processes.remove_if(
        [&](Process &process)
        {
          const bool is_done =
              must_leave || process.arnoldi->is_exhausted() || process.track.open_values().empty();
          if (is_done)
            close(process, center);
          return is_done;
        });
  }

  invested += costs.factorization() + spent;
  const double n_values =
      static_cast<double>(ledger.n_settled() - n_settled) / static_cast<double>(task.n_sources());
  savings += n_values * costs.direct_value() - costs.factorization() - spent;
}

/// Returns whether the watched values have changed.
bool Band::step(std::list<Process> &processes, unsigned int number)
{
  std::vector<Arnoldi *> arnoldis;
  for (const Process &process : processes)
    arnoldis.push_back(process.arnoldi.get());
  Arnoldi::step(arnoldis);

  SweepStatistics &statistics = ledger.result.statistics;
  bool has_surveyed = false;
  for (Process &process : processes)
  {
    Track &track = process.track;
    track.update();
    if (number <= 4 && process.arnoldi->growth() > 1e12)
      throw UnusablePoint{"A(mu) is singular, or very nearly so", false};

    Track::Glance seen = process.glance = track.glance();
    if (seen.worst_deficit == 0)
    {
      seen = track.survey({});
      process.glance = track.glance();
      has_surveyed = true;
    }
    if (number == 0)
      continue;
    process.residuals.push_back(seen.worst_residual);
    statistics.iterations.push_back({track.source(), statistics.expansion_points.size() - 1, number,
                                     track.projection()->size(), seen.worst_residual, seen.n_values,
                                     task.stopwatch.seconds(), memory_used()});
    task.show_progress("iteration " + std::to_string(number) + ": residual " +
                       rounded_text(seen.worst_residual, 2));
  }
  return has_surveyed;
}

void Band::close(Process &process, const Center &center)
{
  Track &track = process.track;
  if (!track.open_values().empty())
    track.survey(center.index);

  const std::size_t point = ledger.result.statistics.expansion_points.size() - 1;
  std::vector<RitzPair> pairs =
      ritz_pairs_of(process.arnoldi->solution(), track.estimator(), track.source(), point);
  if (point == 0 && track.open_values().empty() &&
      indices.size() == ledger.distinct_values().size())
    report_convergence_factor(task, pairs, center.mu, process.residuals, ledger.result.statistics);
  ritz_pairs.insert(ritz_pairs.end(), pairs.begin(), pairs.end());
}

void Band::report_resonances()
{
  for (Track &track : tracks)
  {
    std::vector<RitzPair> own;
    std::copy_if(ritz_pairs.begin(), ritz_pairs.end(), std::back_inserter(own),
                 [&](const RitzPair &pair) { return pair.resonance.source == track.source(); });
    for (const Resonance &resonance : polish(task, own, *track.projection(), track.estimator()))
      ledger.result.resonances.push_back(resonance);
  }
}

double Band::allowance(const Costs &costs)
{
  return savings + static_cast<double>(open_values().size() - 1) * costs.direct_value();
}

double Band::step_cost(const Costs &costs)
{
  double cost = 0;
  for (Track &track : tracks)
    if (const std::size_t size = track.projection()->size(); !track.open_values().empty())
      cost += costs.step(size) + static_cast<double>(track.n_watched()) * costs.value(size);
  return cost;
}

std::vector<std::shared_ptr<Projection>> Band::projections() const
{
  std::vector<std::shared_ptr<Projection>> all;
  for (const Track &track : tracks)
    all.push_back(track.projection());
  return all;
}

double Band::memory_used() const
{
  std::size_t bytes = 0;
  for (const Track &track : tracks)
    bytes += track.projection()->basis().get()->local_memory();
  return task.system.communicator().sum(static_cast<double>(bytes));
}

/// Whether another step would overflow the bases.
bool Band::is_full() const
{
  const double next_step =
      16.0 * task.system.rows().NumGlobalElements() * static_cast<double>(tracks.size());
  return memory_used() + next_step > memory ||
         std::any_of(tracks.begin(), tracks.end(),
                     [](const Track &track) { return track.projection()->size() >= most_columns; });
}

/// Whether the bases are full, or so large that the projected solves would be the main cost.
bool Band::is_too_large()
{
  constexpr std::size_t least_worth_splitting = 60;
  constexpr double least_seconds = 2;
  if (invested == 0)
    return false;
  const Costs costs(task);
  double projected_cost = 0;
  for (Track &track : tracks)
    if (const std::size_t size = track.projection()->size();
        size >= least_worth_splitting && track.share_left() > 0.2)
      projected_cost += static_cast<double>(track.open_values().size()) * costs.value(size);
  return is_full() || projected_cost > std::max(least_seconds, 2 * invested);
}

/// Into as many parts as a basis like this one should be able to finish.
std::vector<std::vector<std::size_t>> Band::split(const std::vector<std::size_t> &open)
{
  double left = 0;
  for (const Track &track : tracks)
    left = std::max(left, track.share_left());
  const double wanted =
      std::clamp(1.2 * static_cast<double>(open.size()) / static_cast<double>(indices.size()) /
                     std::max(1 - left, 0.01),
                 2.0, 8.0);
  const std::size_t n_parts = std::min(open.size(), static_cast<std::size_t>(std::ceil(wanted)));
  task.say("Splitting the " + count_of(open.size(), "open value") + " into " +
           count_of(n_parts, "band") + ", to keep the bases small");

  std::vector<std::vector<std::size_t>> parts(n_parts);
  for (std::size_t k = 0; k < open.size(); ++k)
    parts[k * n_parts / open.size()].push_back(open[k]);
  return parts;
}
} // namespace infgmres
