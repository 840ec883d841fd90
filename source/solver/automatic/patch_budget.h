#pragma once

#include "solver/automatic/cost_model.h"
#include "solver/automatic/patch_basis.h"

namespace infgmres
{
/// What a patch may use.
struct Allowance
{
  /// The bytes for its basis.
  double memory;
  /// It may fall behind the alternative by the cost of so many values. Without one, there is no
  /// limit.
  std::optional<double> stake;
};

/// What one patch has cost, whether it pays to go on, and how large its basis should get.
class PatchBudget
{
public:
  /// The problem must have made a factorization.
  PatchBudget(const SweepProblem &problem, std::size_t n_sources, bool has_combinations,
              Allowance allowance);

  const CostModel &costs() const { return cost_model; }
  double spent() const { return seconds_spent; }

  /// What a value would cost without this patch: its direct solve, or its share of the bases for
  /// its own combination.
  double alternative() const { return std::min(cost_model.direct_value(), separate_value); }

  /// Learn what one combination costs by itself, from the @p n_steps that have gained this @p share
  /// of the digits at its @p n_values.
  void compare_with_line(unsigned int n_steps, double share, std::size_t n_values);

  /// For the factorization at hand, whose counts set the costs from now on.
  void pay_for_factorization();
  void pay_for_step(const PatchBasis &basis, double n_steps = 1);
  /// For the estimates and residuals since the last call.
  void pay_for_checks(const PatchBasis &basis);

  /// Whether even a basis near the smallest costs more than solving @p n_values directly.
  bool is_hopeless(std::size_t n_values) const;

  /// Whether the work so far exceeds the stake and the gains. The digits that open values have
  /// gained add up to so many @p partial_values.
  bool is_losing(const PatchBasis &basis, double partial_values) const;

  /// Whether another step would overflow the memory, or cost more than a new basis.
  bool is_full(const PatchBasis &basis) const;

  /// Set a new limit on the size of the basis. If its values would exceed that, return how many of
  /// them it should have had.
  std::optional<double> resize(const PatchBasis &basis);

  /// How many values a basis of the best size would solve, if they are like these.
  double best_count(const PatchBasis &basis) const;

  /// The seconds that polishing the resonances may take.
  double for_polishing() const;

private:
  /// The best size of the basis, if it takes @p columns to solve all of the patch.
  double best_columns(const PatchBasis &basis, double columns) const;
  double forecast_columns(const PatchBasis &basis) const;

  const SweepProblem &problem;
  std::size_t n_sources;
  bool has_combinations;
  Allowance allowance;
  CostModel cost_model;
  double most_columns = std::numeric_limits<double>::infinity();
  double seconds_spent = 0;
  double separate_value = std::numeric_limits<double>::infinity();
  std::size_t n_factorizations = 0;
  std::size_t n_estimates_paid = 0;
  std::size_t n_residuals_paid = 0;
};
} // namespace infgmres
