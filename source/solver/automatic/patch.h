#pragma once

#include "solver/automatic/pacer.h"
#include "solver/automatic/patch_budget.h"
#include "solver/krylov/arnoldi.h"
#include "solver/resonances/ritz_values.h"

namespace infgmres
{
/// Values that lie close together, and share one basis which several expansion points feed.
class Patch
{
public:
  Patch(const SweepProblem &problem, SweepRecord &record, std::vector<std::size_t> sources,
        std::vector<std::size_t> indices, Allowance allowance);

  /// Settle values until none is left, the basis is too large, or the alternative proves cheaper.
  void solve();

  const std::vector<std::size_t> &open_values() const
  {
    return own_basis ? own_basis->open_values() : indices;
  }

  /// Null if no point could be expanded about.
  PatchBasis *basis() const { return own_basis.get(); }

  /// There is none if there has been no factorization.
  const std::optional<PatchBudget> &budget() const { return own_budget; }

  /// More than 1 if the patch has stopped because its sources should form so many groups.
  std::size_t n_groups() const { return groups_wanted; }

  /// Whether many points have each solved no more than one value, as when A is singular everywhere.
  bool is_fruitless() const;

  /// How many values a basis of the best size would solve, if they are like these.
  std::size_t best_count() const;

private:
  /// An expansion point, and its index if it is a value of the sweep.
  struct Center
  {
    SweepPoint point;
    std::optional<std::size_t> index;
    bool is_users = false;
  };

  Center choose_center() const;
  Expansion expand_about(const SweepPoint &center) const;
  void visit(const Center &center);
  void iterate(const Center &center, const Expansion &expansion);
  void report_step(unsigned int number);

  /// The steps of one visit, up to @p most_steps in all.
  struct Stay
  {
    const Center &center;
    Arnoldi &arnoldi;
    unsigned int most_steps;
    /// One step shows whether a scaling from the solutions here can be trusted.
    bool tests_scaling;
    unsigned int n_steps = 0;
  };

  /// Take Arnoldi step @p number, where 0 stands for the start. Returns whether another can follow.
  bool advance(Stay &stay, unsigned int number);
  bool can_go_on(const Stay &stay);

  /// Iterate for the open values, which all have the combination of the center.
  void follow_band(Stay &stay);

  /// With several combinations: iterate for the values that have that of the center. If that has
  /// reached across the patch, it returns true, and the others follow.
  bool follow_own_line(Stay &stay);
  void follow_other_lines(Stay &stay);

  /// Look at the watched values after step @p number. Returns whether to stay at the @p center.
  bool look(unsigned int number, Pacer &pacer, const Center &center);

  /// Settle what is finished, and decide on the rest. Returns whether the patch was narrowed.
  bool take_stock(const Center &center);

  /// Give up the values that would make the basis too large. Returns whether there were any.
  bool narrow();

  const SweepProblem &problem;
  SweepRecord &record;
  std::vector<std::size_t> sources;
  /// The open values, until there is a basis.
  std::vector<std::size_t> indices;
  bool has_combinations;
  Allowance allowance;
  std::unique_ptr<PatchBasis> own_basis;
  std::optional<PatchBudget> own_budget;
  std::vector<SweepPoint> centers;
  std::vector<RitzPair> ritz_pairs;
  std::size_t groups_wanted = 1;
  bool is_abandoned = false;
  /// As of the latest look.
  Progress progress;
};
} // namespace infgmres
