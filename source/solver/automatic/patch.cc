#include "solver/automatic/patch.h"

#include "base/spread.h"
#include "base/text.h"
#include "solver/direct.h"
#include "solver/values.h"

#include <algorithm>

namespace infgmres
{
namespace
{
/// With fewer values than this, a factorization that solves none of them is too dear.
constexpr std::size_t few_values = 16;

/// The tensor of one visit has room for about so many vectors, but at least for so many steps.
constexpr std::size_t most_vectors = 1000;
constexpr std::size_t least_room_in_steps = 12;
} // namespace

Patch::Patch(const SweepProblem &problem, SweepRecord &record, std::vector<std::size_t> sources,
             std::vector<std::size_t> indices, Allowance allowance)
    : problem(problem), record(record), sources(std::move(sources)), indices(std::move(indices)),
      has_combinations(have_several_combinations(problem.points, this->indices)),
      allowance(allowance)
{
}

void Patch::solve()
{
  // Every visit but the first settles its center, so this ends.
  while (!open_values().empty() && !is_abandoned &&
         !(centers.size() > 1 && own_basis && own_budget->is_full(*own_basis)))
    visit(choose_center());

  if (own_basis)
  {
    // Each Newton step is one projected factorization.
    const double n_steps =
        own_budget->for_polishing() /
        own_budget->costs().projected_factorization(static_cast<double>(own_basis->size()));
    own_basis->estimator.catch_up();
    for (Resonance one :
         polish(problem, ritz_pairs, *own_basis->projection, own_basis->estimator, n_steps))
      for (const std::size_t source : sources)
      {
        one.source = source;
        record.result.resonances.push_back(one);
      }
  }
}

Patch::Center Patch::choose_center() const
{
  const std::vector<std::size_t> &open = open_values();
  const auto middle = [&] { return problem.spacing.middle_of(entries_at(problem.points, open)); };
  if (centers.empty() && problem.options.expansion_point &&
      record.result.statistics.expansion_points.empty())
    return {{*problem.options.expansion_point, middle().parameters}, {}, true};
  if (centers.empty() && open.size() >= few_values)
    return {middle(), {}};
  const std::size_t index = own_basis ? own_basis->worst_value() : open[open.size() / 2];
  return {problem.points[index], index};
}

/// The scale suits the distance that this point has to cover.
Expansion Patch::expand_about(const SweepPoint &center) const
{
  double reach = std::abs(reach_from(center.mu, entries_at(problem.values, open_values())));
  for (const SweepPoint &earlier : centers)
    if (!(earlier == center) && own_basis)
      reach = std::min(reach, problem.spacing.distance(earlier, center));
  return expand_within_radius(
      functions_of(problem.system.terms()),
      {center.mu, problem.options.scaling.value_or(reach > 0 ? reach : 1), center.parameters},
      problem.options.scaling.has_value());
}

void Patch::visit(const Center &center)
{
  record.back_up();
  centers.push_back(center.point);
  try
  {
    const Expansion expansion = expand_about(center.point);
    const std::size_t n_left = record.open_values(sources.front()).size();
    problem.announce_factorization("at " + text_of(center.point) +
                                   (record.result.statistics.expansion_points.empty()
                                        ? ""
                                        : ", with " + count_of(n_left, "value") + " to go"));
    const bool is_regular =
        problem.factorization().factorize(function_values(problem.system.terms(), center.point));
    if (!own_budget)
      own_budget.emplace(problem, sources.size(), has_combinations, allowance);
    own_budget->pay_for_factorization();
    if (!is_regular)
      throw UnusablePoint::singular_matrix();

    if (!own_basis && allowance.stake)
    {
      groups_wanted =
          CostModel::best_groups(problem, sources.size(), indices.size(), has_combinations);
      is_abandoned =
          groups_wanted > 1 || (!center.is_users && own_budget->is_hopeless(indices.size()));
    }
    if (!is_abandoned && (open_values().size() > 1 || !center.index || !allowance.stake))
      iterate(center, expansion);
  }
  catch (const UnusablePoint &fault)
  {
    if (center.is_users)
      fault.refuse(center.point.mu);
    if (own_basis && own_basis->projection->size() == 0)
      own_basis.reset();
    problem.say("At " + text_of(center.point) + ", " + fault.cause +
                ": moving the expansion point.");
  }

  if (groups_wanted == 1 && center.index &&
      std::count(open_values().begin(), open_values().end(), *center.index) > 0)
  {
    record.solve_directly(*center.index);
    if (own_basis)
      own_basis->remove(*center.index);
    else
      indices.erase(std::find(indices.begin(), indices.end(), *center.index));
  }
  is_abandoned = is_abandoned || is_fruitless();
}

bool Patch::is_fruitless() const
{
  // A greedy basis solves nothing but its own points until it is nearly complete.
  if (own_basis && problem.options.maximum_iterations == 0)
    return false;
  return centers.size() >= few_values &&
         (!own_basis || own_basis->finished_values().size() <= centers.size());
}

void Patch::iterate(const Center &center, const Expansion &expansion)
{
  const System &system = problem.system;
  KrylovStart start =
      KrylovStart::of_sources(system, sources, expansion.where(), problem.factorization());
  const bool is_first = !own_basis;
  if (is_first)
  {
    Scaling scaling = problem.scaling_for(
        {expansion.values(), start.loads, start.solutions, &problem.factorization()});
    if (!scaling.can_be_shared_by(start.solutions))
    {
      groups_wanted = sources.size();
      is_abandoned = true;
      return;
    }
    own_basis = std::make_unique<PatchBasis>(problem, sources, std::move(scaling), indices);
  }
  if (has_singular_factors(problem, center.point, own_basis->solution.scaling(),
                           start.loads.front(), start.solutions.front()))
    throw UnusablePoint::singular_matrix();
  own_basis->estimator.calibrate(expansion.values(), start.loads.front(), start.solutions.front());

  const bool tests_scaling = is_first && own_basis->solution.scaling().is_levelled;
  const auto most_steps = static_cast<unsigned int>(
      std::min<std::size_t>(std::max(problem.options.maximum_iterations, tests_scaling ? 1U : 0U),
                            std::max(least_room_in_steps, most_vectors / sources.size())));
  Arnoldi arnoldi(system, expansion, problem.factorization(),
                  make_tensor_variant(system, (most_steps + 1) * sources.size(),
                                      own_basis->projection->basis().get()),
                  std::move(start));
  SweepStatistics &statistics = record.result.statistics;
  const std::size_t point = statistics.expansion_points.size();
  const std::size_t first_iteration = statistics.iterations.size();
  statistics.expansion_points.push_back(center.point.mu);

  Stay stay{center, arnoldi, most_steps, tests_scaling};
  if (!has_combinations)
    follow_band(stay);
  else if (follow_own_line(stay))
    follow_other_lines(stay);
  else
    take_stock(center);

  const std::vector<RitzPair> pairs =
      ritz_pairs_of(arnoldi.relation(), own_basis->estimator, 0, point);
  ritz_pairs.insert(ritz_pairs.end(), pairs.begin(), pairs.end());
  if (point == 0 && !problem.spacing.has_several_combinations() &&
      record.open_values(sources.front()).empty())
    report_convergence_factor(problem, pairs, center.point.mu, first_iteration, statistics);
}

bool Patch::advance(Stay &stay, unsigned int number)
{
  if (number > 0)
    stay.arnoldi.step();
  stay.n_steps = number;
  stay.arnoldi.check_clearance(stay.tests_scaling && number == 1 && !stay.center.is_users
                                   ? clearance_for_scaling
                                   : least_clearance);
  own_budget->pay_for_step(*own_basis);
  progress.n_values = 0;
  return can_go_on(stay) && !stay.arnoldi.is_exhausted();
}

bool Patch::can_go_on(const Stay &stay)
{
  const bool spans_all =
      own_basis->size() == static_cast<std::size_t>(problem.system.rows().NumGlobalElements());
  if (spans_all)
    own_basis->rule.declare_stalled();
  return stay.n_steps < stay.most_steps && !spans_all && !own_budget->is_full(*own_basis);
}

void Patch::follow_band(Stay &stay)
{
  Pacer pacer(own_budget->costs().factorization());
  bool stays = true;
  for (unsigned int number = stay.tests_scaling && !stay.arnoldi.is_exhausted() ? 1 : 0; stays;
       ++number)
  {
    stays = advance(stay, number);
    if (!stays)
      take_stock(stay.center);
    else if (pacer.is_time_to_look(number))
      stays = look(number, pacer, stay.center);
    if (number > 0)
      report_step(number);
  }
}

bool Patch::look(unsigned int number, Pacer &pacer, const Center &center)
{
  StoppingRule &rule = own_basis->rule;
  progress = rule.look(pacer.steps_since_look(number));
  own_budget->pay_for_checks(*own_basis);
  pacer.record(number, own_budget->spent(), progress);
  const bool are_finished = progress.worst_shortfall == 0;
  const double digits_share = 1 - progress.mean_shortfall / problem.accuracy.whole_shortfall();
  // Near the rounding floor, it takes some more steps to be sure of a stall.
  if (!are_finished && (pacer.is_worth_another_step() || rule.is_near_floor()) &&
      !own_budget->is_losing(*own_basis, digits_share * static_cast<double>(open_values().size())))
    return true;

  const bool was_narrowed = take_stock(center);
  pacer.restart();
  return (are_finished || was_narrowed) && !open_values().empty() && !is_abandoned;
}

bool Patch::take_stock(const Center &center)
{
  progress = own_basis->survey(record, center.index);
  own_budget->pay_for_checks(*own_basis);
  const auto n_values = static_cast<double>(own_basis->n_values());
  const auto n_finished = static_cast<double>(own_basis->finished_values().size());
  is_abandoned =
      own_budget->is_losing(*own_basis, own_basis->share_gained() * n_values - n_finished);
  return !is_abandoned && narrow();
}

void Patch::report_step(unsigned int number)
{
  SweepStatistics &statistics = record.result.statistics;
  const double bytes = own_basis->memory();
  for (const std::size_t source : sources)
    statistics.iterations.push_back({source, statistics.expansion_points.size() - 1, number,
                                     own_basis->size(), progress.worst_residual, progress.n_values,
                                     problem.stopwatch.seconds(), bytes});
  problem.show_progress("iteration " + std::to_string(number) + ": residual " +
                        rounded_text(progress.worst_residual, 2));
}

bool Patch::narrow()
{
  if (open_values().empty())
    return false;
  const std::optional<double> best = own_budget->resize(*own_basis);
  if (!best || open_values().size() < few_values)
    return false;

  const auto count = static_cast<std::size_t>(*best);
  const std::size_t n_kept = count - std::min(count, own_basis->finished_values().size());
  problem.say("Splitting off " + count_of(open_values().size() - n_kept, "value") +
              " for other bases, to keep this one small");
  own_basis->narrow(n_kept, centers);
  return true;
}

std::size_t Patch::best_count() const
{
  // One patch says little about those that are much larger or smaller.
  constexpr double widest_change = 2;
  if (!own_basis)
    return static_cast<std::size_t>(widest_change) * std::max(indices.size(), few_values);
  const auto count = static_cast<double>(own_basis->n_values());
  return std::max(few_values, static_cast<std::size_t>(
                                  std::clamp(own_budget->best_count(*own_basis),
                                             count / widest_change, count * widest_change)));
}
} // namespace infgmres
