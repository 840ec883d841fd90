#include "solver/automatic/patch_budget.h"

#include <algorithm>
#include <utility>

namespace infgmres
{
namespace
{
/// Narrowing a patch about its middle leaves two flanks, and so pays only if its basis would be
/// this many times the best size.
constexpr double size_slack = 3;

/// Any patch may lose so many seconds, which no user will notice.
constexpr double least_stake = 0.04;

/// Digits that are gained on an open value count for this share of their worth, since they may
/// never be followed by the rest.
constexpr double unfinished_share = 0.5;

/// A patch far beyond the reach of its basis shows no more than that it is much too large.
constexpr double least_share = 1.0 / 30;

double n_values_of(const PatchBasis &basis)
{
  return static_cast<double>(basis.n_values());
}

double n_columns_of(const PatchBasis &basis)
{
  return std::max(1.0, static_cast<double>(basis.size()));
}
} // namespace

PatchBudget::PatchBudget(const SweepProblem &problem, std::size_t n_sources, bool has_combinations,
                         Allowance allowance)
    : problem(problem), n_sources(n_sources), has_combinations(has_combinations),
      allowance(allowance), cost_model(problem, n_sources, has_combinations)
{
}

void PatchBudget::pay_for_factorization()
{
  cost_model = CostModel(problem, n_sources, has_combinations);
  seconds_spent += cost_model.factorization();
  ++n_factorizations;
}

void PatchBudget::pay_for_step(const PatchBasis &basis, double n_steps)
{
  seconds_spent += n_steps * cost_model.step(n_columns_of(basis));
}

void PatchBudget::pay_for_checks(const PatchBasis &basis)
{
  const auto unpaid = [](std::size_t count, std::size_t &paid)
  { return static_cast<double>(count - std::exchange(paid, count)); };
  seconds_spent += unpaid(basis.estimator.n_estimated(), n_estimates_paid) *
                       cost_model.projected_value(n_columns_of(basis)) +
                   unpaid(basis.estimator.n_recomputed(), n_residuals_paid) *
                       cost_model.full_residual(n_columns_of(basis));
}

void PatchBudget::compare_with_line(unsigned int n_steps, double share, std::size_t n_values)
{
  constexpr double steps_per_factorization = 20;
  const CostModel alone(problem, n_sources, false);
  const auto count = static_cast<double>(n_values);
  const double steps = n_steps / std::max(share, least_share);
  const double columns = std::max(steps * static_cast<double>(n_sources), alone.least_columns());
  const double size = std::min(
      columns, alone.best_columns(alone.least_columns(), count / columns,
                                  1 / (steps_per_factorization * static_cast<double>(n_sources))));
  separate_value = (std::ceil(steps / steps_per_factorization) * alone.factorization() +
                    columns / size * alone.whole_basis(size, 0)) /
                       count +
                   alone.projected_value(size);
}

bool PatchBudget::is_hopeless(std::size_t n_values) const
{
  // Hardly any basis comes nearer than this to the least size.
  constexpr double least_excess = 1.2;
  const auto count = static_cast<double>(n_values);
  return allowance.stake &&
         cost_model.whole_basis(least_excess * cost_model.least_columns(), count) >
             (count - 1) * cost_model.direct_value() + least_stake;
}

bool PatchBudget::is_losing(const PatchBasis &basis, double partial_values) const
{
  if (!allowance.stake)
    return false;
  const double other = alternative();
  const double worth = static_cast<double>(basis.finished_values().size()) * other +
                       unfinished_share * partial_values *
                           (other - cost_model.bulk_value(n_columns_of(basis), n_values_of(basis)));
  return seconds_spent > worth + std::max(least_stake, *allowance.stake * other);
}

bool PatchBudget::is_full(const PatchBasis &basis) const
{
  const double next_step =
      static_cast<double>(sizeof(Complex) * n_sources) * problem.system.rows().NumGlobalElements();
  return basis.memory() + next_step > allowance.memory ||
         static_cast<double>(basis.size()) >= most_columns || !basis.can_grow();
}

double PatchBudget::forecast_columns(const PatchBasis &basis) const
{
  return std::min<double>(problem.system.rows().NumGlobalElements(),
                          n_columns_of(basis) / std::max(basis.share_gained(), least_share));
}

double PatchBudget::best_columns(const PatchBasis &basis, double columns) const
{
  // Leave room for a forecast that is too low.
  constexpr double memory_share = 0.75;
  const double room = memory_share * allowance.memory / (basis.memory() / n_columns_of(basis));
  // A greedy basis pays a factorization for each column, beside which its size costs nothing.
  if (problem.options.maximum_iterations == 0)
    return room;
  const double least = cost_model.least_columns(n_columns_of(basis));
  const double useful = std::max(columns - least, 1.0);
  return std::min(
      room, cost_model.best_columns(least, n_values_of(basis) / useful,
                                    static_cast<double>(n_factorizations) / n_columns_of(basis)));
}

std::optional<double> PatchBudget::resize(const PatchBasis &basis)
{
  // With several combinations, the digits come late, and so only the first point's forecast counts.
  if (has_combinations && std::isfinite(most_columns))
    return std::nullopt;
  const double needed = forecast_columns(basis);
  const double best = best_columns(basis, needed);

  most_columns = size_slack * std::max(best, cost_model.least_columns());
  return needed <= most_columns ? std::nullopt : std::optional(n_values_of(basis) * best / needed);
}

double PatchBudget::best_count(const PatchBasis &basis) const
{
  const double columns = forecast_columns(basis);
  const double least = cost_model.least_columns(n_columns_of(basis));
  return n_values_of(basis) * (best_columns(basis, columns) - least) /
         std::max(columns - least, 1.0);
}

double PatchBudget::for_polishing() const
{
  constexpr double polishing_share = 0.1;
  constexpr double least_seconds = 0.01;
  return polishing_share * seconds_spent + least_seconds;
}
} // namespace infgmres
