#include "solver/automatic/pacer.h"

#include <algorithm>

namespace infgmres
{
namespace
{
/// The first steps at a point gain little, since they go into finding the nearest resonances.
constexpr unsigned int least_steps = 10;

/**
 * One point needs two steps for each resonance, however long it goes on, and several points need
 * little more than one. So a stay ends, whatever it gains, after so many steps if they have cost so
 * many factorizations.
 */
constexpr unsigned int longest_stay = 15;
constexpr double longest_stay_in_factorizations = 5.5;

/// The latest gains are those of so many steps.
constexpr unsigned int window = 5;

/// Less than this, in digits, is noise.
constexpr double least_gain = 0.02;

/// The next point will gain more slowly than this one has, since it meets what this one has left.
constexpr double next_rate_share = 0.7;
} // namespace

void Pacer::record(unsigned int n_steps, double spent, const Progress &progress)
{
  // A Galerkin residual jumps about as it falls, so only the best so far counts.
  Record now{n_steps, spent, progress.mean_shortfall, progress.worst_shortfall};
  if (!history.empty())
  {
    now.mean_shortfall = std::min(now.mean_shortfall, history.back().mean_shortfall);
    now.worst_shortfall = std::min(now.worst_shortfall, history.back().worst_shortfall);
  }
  history.push_back(now);
  last_look = n_steps;
  if (arrival == 0)
    arrival = spent;
}

bool Pacer::is_worth_another_step() const
{
  const auto before = std::find_if(history.rbegin(), history.rend(),
                                   [&](const Record &record)
                                   { return record.n_steps + window <= history.back().n_steps; });
  if (before == history.rend() || history.back().n_steps < least_steps)
    return true;
  const Record &now = history.back();
  const double recent_cost = now.spent - before->spent;

  // If the worst value is about to pass, a new point cannot be cheaper.
  const double new_point =
      factorization_cost + recent_cost * least_steps / (now.n_steps - before->n_steps);
  if ((before->worst_shortfall - now.worst_shortfall) / recent_cost * new_point >
      now.worst_shortfall)
    return true;

  if (now.n_steps >= longest_stay &&
      now.spent - arrival > longest_stay_in_factorizations * factorization_cost)
    return false;

  const double recent_gain = before->mean_shortfall - now.mean_shortfall;
  const double average_rate = (history.front().mean_shortfall - now.mean_shortfall) /
                              (factorization_cost + now.spent - history.front().spent);
  return recent_gain > least_gain && recent_gain / recent_cost > next_rate_share * average_rate;
}

bool Pacer::is_time_to_look(unsigned int number) const
{
  if (history.size() < 2)
    return true;
  // Convergence speeds up, so the worst value may finish in this share of the steps that it seems
  // to need.
  constexpr double hurry = 0.5;
  const Record &now = history.back();
  const Record &before = history[history.size() - 2];
  const unsigned int n_steps = now.n_steps - before.n_steps;
  const double rate = std::max(before.worst_shortfall - now.worst_shortfall,
                               before.mean_shortfall - now.mean_shortfall) /
                      n_steps;
  const unsigned int waited = steps_since_look(number);
  return waited >= std::min(2 * n_steps, window) ||
         (waited + 1) * rate > hurry * now.worst_shortfall;
}
} // namespace infgmres
