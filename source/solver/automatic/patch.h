#pragma once

#include "solver/automatic/cost_model.h"
#include "solver/automatic/pacer.h"
#include "solver/automatic/patch_basis.h"
#include "solver/resonances/ritz_values.h"

namespace infgmres
{
/// What a patch may use.
struct Allowance
{
  /// The bytes for its basis.
  double memory;
  /// It may fall behind direct solves by the cost of so many of them. Without one, there is no
  /// limit.
  std::optional<double> stake;
};

/// Values that lie close together, and share one basis which several expansion points feed.
class Patch
{
public:
  Patch(const SweepProblem &problem, SweepRecord &record, std::vector<std::size_t> sources,
        std::vector<std::size_t> indices, Allowance allowance);

  /// Settle values until none is left, the basis is too large, or direct solves prove cheaper.
  void solve();

  const std::vector<std::size_t> &open_values() const
  {
    return own_basis ? own_basis->open_values() : indices;
  }

  /// Null if no point could be expanded about.
  PatchBasis *basis() const { return own_basis.get(); }
  double memory_used() const;

  /// There are none if there has been no factorization.
  const std::optional<CostModel> &costs() const { return cost_model; }
  double spent() const;

  /// How many values a basis of the best size would solve, if they are like these.
  std::size_t best_count() const;

private:
  /// An expansion point, and its index if it is a value of the sweep.
  struct Center
  {
    Complex mu;
    std::optional<std::size_t> index;
    bool is_users = false;
  };

  Center choose_center() const;
  Expansion expand_about(Complex center) const;
  void visit(const Center &center);
  void iterate(const Center &center, const Expansion &expansion);
  void report_step(unsigned int number);

  /// Look at the watched values after step @p number. Returns whether to stay at the @p center.
  bool look(unsigned int number, Pacer &pacer, const Center &center);

  /// Settle what is finished, and decide on the rest. Returns whether the patch was narrowed.
  bool take_stock(const Center &center);

  /// Give up the values that would make the basis too large. Returns whether there were any.
  bool narrow();

  /// The best size of the basis, if it takes @p columns to solve all of the patch.
  double best_columns(double columns) const;
  double forecast_columns() const;
  bool is_full() const;

  /// Whether the work so far exceeds the stake and the gains. The digits that open values have
  /// gained add up to so many @p partial_values.
  bool is_losing(double partial_values) const;

  double n_values() const;
  double n_columns() const;

  const SweepProblem &problem;
  SweepRecord &record;
  std::vector<std::size_t> sources;
  /// The open values, until there is a basis.
  std::vector<std::size_t> indices;
  Allowance allowance;

  std::unique_ptr<PatchBasis> own_basis;
  std::optional<CostModel> cost_model;
  std::vector<Complex> centers;
  std::vector<RitzPair> ritz_pairs;
  double most_columns = std::numeric_limits<double>::infinity();
  bool is_abandoned = false;
  /// As of the latest look.
  Progress progress;

  /// The cost of factorizations and steps, and of estimates up to these counts.
  double building_cost = 0;
  mutable double checking_cost = 0;
  mutable std::size_t n_estimates_paid = 0;
  mutable std::size_t n_residuals_paid = 0;
};
} // namespace infgmres
