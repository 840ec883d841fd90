#include "solver/automatic/patch.h"

#include "base/spread.h"
#include "base/text.h"
#include "solver/accuracy/bulk_estimate.h"
#include "solver/automatic/constants.h"
#include "solver/automatic/real_shift.h"
#include "solver/problem/direct.h"
#include "solver/values/values.h"

#include <algorithm>

namespace infgmres
{
Patch::Patch(Workspace &work, SweepRecord &record, std::vector<std::size_t> sources,
             const std::vector<std::size_t> &indices, double memory,
             std::optional<double> allowed_loss)
    : values(work.problem, indices, work.accuracy.all_digits()), work(work), record(record),
      resonances(problem, record), sources(std::move(sources)), memory(memory),
      most_steps(std::min<std::size_t>(problem.options.maximum_iterations,
                                       tuning::most_vectors / this->sources.size()))
{
  state.costs = {static_cast<double>(problem.system.rows().NumGlobalElements()),
                 static_cast<double>(problem.system.terms().size()),
                 static_cast<double>(this->sources.size()),
                 static_cast<double>(problem.n_sources()),
                 problem.equilibration.rows ? 2.0 : 1.0,
                 problem.options.error_tolerance ? 1.0 + Trial::steps_back.size() : 1.0,
                 have_several_combinations(problem.points, indices)};
  state.all_digits = work.accuracy.all_digits();
  state.allowed_loss = allowed_loss;
  state.free_seconds = record.result.statistics.basis_size == 0 ? tuning::unnoticed_seconds : 0;
  state.is_greedy = most_steps == 0;
}

/// Every point but the first is a value, which is settled as it is left. So this ends.
void Patch::solve()
{
  Decision decision{Action::move, nullptr};
  while (decision.action != Action::stop && n_groups == 1)
  {
    carry_out(decision);
    take_stock();
    decision = decide(state);
  }
  if (n_groups > 1)
    return;
  leave();
  take_stock();
  if (!values.open().empty())
    problem.say("Giving up on a basis for " + count_of(values.open().size(), "value") + ", since " +
                decision.reason);
  // Each Newton step is one projected factorization, and all may add a little to the patch's cost.
  if (basis)
    resonances.polish(*basis, tuning::loss_share * (state.spent + tuning::unnoticed_seconds) /
                                  state.costs.projected_factorization(state.n_columns));
}

void Patch::carry_out(const Decision &decision)
try
{
  switch (decision.action)
  {
    case Action::step:
      return step(decision.count);
    case Action::turn:
      growth->report(resonances);
      growth = grow_by_residuals(work, *basis, values.open(), {});
      state.is_on_own_line = false;
      return look(0);
    case Action::check:
      return check();
    case Action::narrow:
      problem.say("Splitting off " + count_of(values.open().size() - decision.count, "value") +
                  " for other bases, since " + decision.reason);
      values.narrow(decision.count, points);
      state.has_new_values = true;
      state.looks.clear();
      return;
    default:
      return move(decision.reason);
  }
}
catch (const UnusablePoint &fault)
{
  if (is_users_point)
    fault.refuse(points.back().mu);
  problem.say("At " + text_of(points.back()) + ", " + fault.cause +
              ": moving the expansion point.");
  growth.reset();
  if (basis && basis->projection->size() == 0)
    basis.reset();
  state.is_checked = true;
  leave();
}

void Patch::move(const char *reason)
{
  leave();
  const std::vector<std::size_t> &open = values.open();
  if (open.empty())
    return;
  const bool is_first = record.result.statistics.expansion_points.empty();
  is_users_point = is_first && points.empty() && problem.options.expansion_point;
  if (!is_users_point && (!points.empty() || open.size() < tuning::few_values))
    own_index = values.worst();
  SweepPoint &point =
      points.emplace_back(own_index ? problem.points[*own_index]
                                    : problem.spacing.middle_of(entries_at(problem.points, open)));
  point.mu = is_users_point ? *problem.options.expansion_point : point.mu;

  const Start start = choose_start();
  record.back_up();
  problem.announce_factorization(
      "at " + text_of(point) +
      (is_first ? ""
                : ", with " + count_of(record.open_values(sources[0]).size(), "value") + " to go") +
      (reason != nullptr ? std::string(", since ") + reason : ""));
  const bool is_regular = start.shift ? work.factorization().factorize_real(start.f)
                                      : work.factorization().factorize(start.f);
  state.costs.factors = work.factorization().counts();
  state.costs.is_complex = !is_real(function_values(problem.system.terms(), point));
  state.costs.products = product_seconds(problem.system, state.costs.factors.width());
  state.spent += state.costs.factorization();
  if (!is_regular)
    throw UnusablePoint::singular_matrix();

  state.is_checked = true;
  if (!basis && state.allowed_loss)
    n_groups = state.costs.best_groups(static_cast<double>(open.size()));
  if (open.size() == 1 && own_index && state.allowed_loss)
    return leave();
  if (n_groups == 1)
    start_growth(start);
}

Patch::Start Patch::choose_start()
{
  const SweepPoint &point = points.back();
  const std::vector<Complex> open = entries_at(problem.values, values.open());
  const double farthest = std::abs(reach_from(point.mu, open));
  const double reach = farthest > 0 ? farthest : 1;
  Start start{function_values(problem.system.terms(), point), {}, {}};
  const bool is_free =
      !is_users_point && !state.is_greedy && !state.costs.has_combinations && open.size() > 1;
  if (is_free && (!basis || basis->solution.basis().is_real()))
    start.shift = RealShift::at(work, point, reach);
  if (start.shift)
    start.f = start.shift->weights;
  else
    start.expansion =
        expand_within_radius(functions_of(problem.system.terms()),
                             {point.mu, problem.options.scaling.value_or(reach), point.parameters},
                             problem.options.scaling.has_value());
  return start;
}

void Patch::make_basis(const Samples &samples, bool is_real)
{
  Scaling scaling = problem.scaling_for(samples);
  if (!scaling.can_be_shared_by(samples.solutions))
  {
    n_groups = sources.size();
    return;
  }
  basis = std::make_unique<GalerkinBasis>(
      work, std::make_shared<Projection>(problem, sources, std::move(scaling)));
  rule.emplace(work, basis->estimator);
  if (problem.system.fields())
    basis->projection->basis().get()->keep_apart(*problem.system.fields());
  // For the complex Krylov vectors of one combination, real columns save too few solves to pay for
  // twice the size.
  if (state.costs.has_combinations || state.is_greedy || is_real)
    basis->projection->basis().get()->keep_real();
  else if (sources.size() == 1 && !problem.system.fields() && !basis->solution.scaling().columns &&
           state.costs.n_rows >= tuning::least_sketched_rows)
    basis->projection->grow_by_sketch();
}

void Patch::start_growth(const Start &start)
{
  const SweepPoint &point = points.back();
  KrylovStart first =
      start.expansion
          ? KrylovStart::of_sources(problem.system, sources, start.expansion->where(),
                                    work.factorization())
          : KrylovStart::without_series(problem.system, sources, point, work.factorization());
  const bool is_new = !basis;
  if (is_new)
    make_basis({start.f, first.loads, first.solutions, &work.factorization()},
               start.shift.has_value());
  if (!basis)
    return;
  const Scaling &scaling = basis->solution.scaling();
  if (has_singular_factors(work, start.f, scaling, first.loads.front(), first.solutions.front()))
    throw UnusablePoint::singular_matrix();
  basis->estimator.calibrate(point, start.f, first.loads.front(), first.solutions.front());

  const bool tests_scaling = is_new && scaling.is_levelled && !is_users_point;
  const auto has_one_term = [&](std::size_t s) { return problem.system.sources()[s].size() <= 1; };
  state.costs.is_pencil = start.shift && start.shift->is_pencil;
  if (start.expansion)
    growth = grow_by_arnoldi(work, *basis, *start.expansion, std::move(first), most_steps,
                             tests_scaling);
  else
  {
    // Its first step shows whether the point is too near to a resonance, even if residuals follow.
    growth = grow_by_pencil(work, *basis, *start.shift, std::move(first.solutions), tests_scaling);
    if (!start.shift->has_krylov_space() ||
        !std::all_of(sources.begin(), sources.end(), has_one_term))
      growth = grow_by_residuals(work, *basis, values.open(), {});
  }
  record.result.statistics.expansion_points.push_back(point.mu);
  if (!start.expansion)
    resonances.add(point, entries_at(problem.values, values.open()),
                   !start.shift->attachments.empty());
  state.spent += state.costs.start(static_cast<double>(basis->size()));

  own_line.clear();
  for (const std::size_t index : values.open())
    if (problem.points[index].parameters == point.parameters && index != own_index)
      own_line.push_back(index);
  state.is_on_own_line = state.costs.has_combinations;
  nearest = problem.spacing.nearest(problem.points, values.open(), {point}, 1).front();
  n_steps = 0;
  look(0);
  state.spent_on_arrival = state.spent;
}

void Patch::leave()
{
  if (growth)
    growth->report(resonances);
  growth.reset();
  if (const std::optional<std::size_t> index = std::exchange(own_index, {});
      index && values.is_open(*index))
  {
    record.solve_directly(*index);
    values.finish({*index});
  }
}

void Patch::step(std::size_t count)
{
  if (state.is_checked)
    return look(0);
  for (unsigned int k = 1; k <= count; ++k)
  {
    state.spent += growth->step() * state.costs.step(state.n_columns);
    ++n_steps;
    take_stock();
    count = growth->needs_looks() || !state.can_step || state.is_full() ? k : count;
    if (k == count)
      look(k);
    const Progress progress(rule->latest());
    record.note({0, 0, n_steps, basis->size(), progress.worst_residual,
                 k == count ? progress.n_values : 0, 0, basis->solution.basis().memory()},
                sources);
  }
}

/// Without new steps, it is the first look at these values.
void Patch::look(unsigned int n_new_steps)
{
  if (n_new_steps == 0)
    rule->watch(spread_of(state.is_on_own_line ? own_line : values.open(), tuning::n_watched));
  const Progress progress = growth->look(*rule, n_new_steps);
  state.spent += state.costs.diagonalization(state.n_columns);
  take_stock();
  Look now{n_steps, state.spent, progress.mean_missing, progress.worst_missing};
  // A Galerkin residual jumps about as it falls, so only the best so far counts.
  if (n_new_steps == 0)
    state.looks.clear();
  else
  {
    now.mean_missing = std::min(now.mean_missing, state.looks.back().mean_missing);
    now.worst_missing = std::min(now.worst_missing, state.looks.back().worst_missing);
  }
  state.looks.push_back(now);
  state.is_checked = false;
  state.is_near_floor = rule->is_near_floor();
  if (state.is_on_own_line && points.size() == 1 && n_steps > 0)
    state.separate_value = state.costs.separate_value(
        n_steps / std::max(1 - now.mean_missing / state.all_digits, 1 / tuning::widest_forecast),
        static_cast<double>(own_line.size()));
}

void Patch::check()
{
  std::vector<std::size_t> sample = spread_of(values.open(), 3 * tuning::n_watched);
  if (values.is_open(nearest) && std::count(sample.begin(), sample.end(), nearest) == 0)
    sample.push_back(nearest);
  std::vector<Finding> findings =
      estimate_near_passing(problem, basis->solution, *rule, values.open(), sample);
  rule->confirm(findings);

  const auto piece = std::make_shared<GalerkinSolution>(basis->projection, basis->size());
  std::vector<std::size_t> passed;
  std::vector<std::size_t> failed;
  for (auto &[index, answers, digits] : worst_first(std::move(findings)))
  {
    values.set_missing(index, digits);
    if (!answers.empty())
      (digits > 0 ? failed : passed).push_back(index);
    for (std::size_t s = 0; digits == 0 && s < answers.size(); ++s)
      record.offer(index, std::move(answers[s]), {piece, nullptr});
  }
  values.finish(passed);
  state.fails_at_point =
      !growth->needs_looks() && values.is_open(nearest) &&
      (own_index || values.missing_at(nearest) < tuning::stalled_share * state.all_digits);

  state.is_checked = true;
  state.has_new_values = !passed.empty() && state.looks.back().worst_missing == 0;
  if (growth->needs_looks() && !values.open().empty())
    growth = grow_by_residuals(work, *basis, values.open(), failed);
}

/// Bring the state up to date with the values and the basis.
void Patch::take_stock()
{
  state.n_points = static_cast<double>(points.size());
  state.n_open = static_cast<double>(values.open().size());
  state.n_finished = static_cast<double>(values.n_finished());
  state.share_gained = state.is_checked ? values.share_gained() : 0;
  state.n_columns = basis ? static_cast<double>(basis->size()) : 0;
  state.can_step = growth && !growth->is_exhausted() && n_steps < most_steps &&
                   state.n_columns < state.costs.n_rows;
  if (state.n_columns == 0)
    return;
  if (state.n_columns == state.costs.n_rows)
    rule->declare_stalled();
  const Basis &Z = basis->solution.basis();
  state.most_columns =
      std::min(memory / Z.memory() * state.n_columns, static_cast<double>(Z.capacity()));

  const auto unpaid = [](std::size_t count, std::size_t &paid)
  { return static_cast<double>(count - std::exchange(paid, count)); };
  state.spent += unpaid(basis->estimator.n_estimated(), n_paid[0]) *
                     state.costs.projected_value(state.n_columns) +
                 unpaid(basis->estimator.n_recomputed(), n_paid[1]) *
                     state.costs.full_residual(state.n_columns);
}
} // namespace infgmres
