// What a patch does next. docs/method.md explains the rules.

#include "solver/automatic/decision.h"

#include "solver/automatic/constants.h"

#include <algorithm>

namespace infgmres
{
namespace
{
/// The columns that all values of the patch would take.
double forecast_columns(const PatchState &state)
{
  return std::min(state.costs.n_rows,
                  state.n_columns / std::max(state.share_gained, 1 / tuning::widest_forecast));
}

double best_columns(const PatchState &state)
{
  const double room = tuning::planned_share * state.most_columns;
  const double least = state.costs.least_columns(state.n_columns);
  const double values_per_column =
      (state.n_open + state.n_finished) / std::max(forecast_columns(state) - least, 1.0);
  return state.is_greedy
             ? room
             : std::min(room, state.costs.best_columns(least, values_per_column,
                                                       state.n_points / state.n_columns));
}

/// The digits that the open values have gained add up to so many @p partial_values.
bool is_losing(const PatchState &state, double partial_values)
{
  const double other = state.alternative();
  const double worth = (state.n_finished + tuning::unfinished_share * partial_values) * other;
  return state.allowed_loss &&
         state.spent > worth + std::max(state.free_seconds, *state.allowed_loss * other);
}

/// Why a new point would gain digits more cheaply than further steps at this one, or null.
const char *reason_to_leave(const PatchState &state)
{
  if (state.looks.empty())
    return nullptr;
  const Look &first = state.looks.front();
  const Look &now = state.looks.back();
  const auto before =
      std::find_if(state.looks.rbegin(), state.looks.rend(),
                   [&](const Look &look) { return look.n_steps + tuning::window <= now.n_steps; });
  if (before == state.looks.rend() || state.is_near_floor)
    return nullptr;

  // If the worst value is about to pass, a new point cannot be cheaper.
  const double factorization = state.costs.factorization();
  const double recent_cost = now.spent - before->spent;
  const double new_point =
      factorization + recent_cost * tuning::starting_steps / (now.n_steps - before->n_steps);
  if ((before->worst_missing - now.worst_missing) / recent_cost * new_point > now.worst_missing)
    return nullptr;
  if (now.n_steps >= tuning::longest_stay &&
      now.spent - state.spent_on_arrival > tuning::longest_stay_in_factorizations * factorization)
    return "the steps at the last point have cost several factorizations";

  // Charnov's marginal value theorem: leave when the gains fall below the average of the stay.
  const double average_rate =
      (first.mean_missing - now.mean_missing) / (factorization + now.spent - first.spent);
  const bool pays = (before->mean_missing - now.mean_missing) / recent_cost >
                    tuning::next_rate_share * average_rate;
  return pays || now.n_steps < tuning::starting_steps
             ? nullptr
             : "the steps at the last point gain too little";
}

/// Each look solves projected systems and reads the basis, so looks are few until the end is near.
Decision step_on(const std::vector<Look> &looks)
{
  Decision decision{Action::step, "the steps gain more than a new point would"};
  if (looks.size() < 2)
    return decision;
  const Look &now = looks.back();
  const Look &before = looks[looks.size() - 2];
  const unsigned int n_steps = now.n_steps - before.n_steps;
  const double rate =
      std::max(before.worst_missing - now.worst_missing, before.mean_missing - now.mean_missing) /
      n_steps;
  while (decision.count < std::min(2 * n_steps, tuning::window) &&
         static_cast<double>(decision.count + 1) * rate <= tuning::hurry * now.worst_missing)
    ++decision.count;
  return decision;
}

Decision after_look(const PatchState &state)
{
  if (!state.can_step || state.is_full())
    return {Action::check,
            state.is_full() ? "the basis is full" : "there are no more steps to take"};
  const Look &now = state.looks.back();
  const char *const reason = reason_to_leave(state);
  // The second half of the digits comes with those of the other combinations.
  if (state.is_on_own_line)
    return reason != nullptr || now.worst_missing <= state.all_digits / 2
               ? Decision{Action::turn, "the other combinations are left"}
               : step_on(state.looks);
  if (now.worst_missing == 0)
    return {Action::check, "the watched values pass"};
  if (is_losing(state, (1 - now.mean_missing / state.all_digits) * state.n_open))
    return {Action::check, "the basis has cost more than it saves"};
  if (state.is_near_floor)
    return {Action::step, "one more step may show that the rest is rounding"};
  return reason != nullptr ? Decision{Action::check, reason} : step_on(state.looks);
}

Decision after_check(const PatchState &state)
{
  const double n_values = state.n_open + state.n_finished;
  if (state.n_columns > 0 && is_losing(state, state.share_gained * n_values - state.n_finished))
    return {Action::stop, "the basis has cost more than it saves"};
  if (state.is_fruitless())
    return {Action::stop, "no point has solved more than one value"};

  if (state.n_columns > 0 && state.n_open >= tuning::few_values)
    if (const double best = best_columns(state), needed = forecast_columns(state);
        needed > tuning::size_slack * std::max(best, state.costs.least_columns()) &&
        !(state.has_new_values && state.looks.empty()))
      return {Action::narrow, "one basis for all would be too large",
              static_cast<std::size_t>(std::max(n_values * best / needed - state.n_finished, 0.0))};
  if (state.is_full() && state.n_points > 1)
    return {Action::stop, "the basis is full"};
  if (state.has_new_values && state.can_step && !state.is_full())
    return {Action::step, "other values are watched now"};
  // Rounding, or damping that a real shift leaves out, can stall a Krylov space. Residuals mend
  // both.
  if (state.fails_at_point && state.can_step && !state.is_full())
    return {Action::turn, "the Krylov steps have stalled"};
  const char *const reason = state.can_step ? reason_to_leave(state) : nullptr;
  return {Action::move, reason != nullptr ? reason : "the last point has done what it can"};
}
} // namespace

bool PatchState::is_fruitless() const
{
  // A greedy basis solves nothing but its own points until it is nearly complete.
  return n_points >= std::max<double>(tuning::few_values, n_finished) &&
         !(is_greedy && n_columns > 0);
}

double PatchState::best_count() const
{
  const double n_values = n_open + n_finished;
  const double least = costs.least_columns(n_columns);
  const double change = n_columns == 0 ? tuning::widest_change
                                       : (best_columns(*this) - least) /
                                             std::max(forecast_columns(*this) - least, 1.0);
  return std::max<double>(tuning::few_values,
                          n_values *
                              std::clamp(change, 1 / tuning::widest_change, tuning::widest_change));
}

Decision decide(const PatchState &state)
{
  if (state.n_open == 0)
    return {Action::stop, "all values are settled"};
  return state.is_checked ? after_check(state) : after_look(state);
}
} // namespace infgmres
