#pragma once

#include "solver/estimator.h"
#include "solver/ledger.h"
#include "solver/projection.h"

namespace infgmres
{
/**
 * The work on one source in one band: a basis that grows, and the values that it has yet to solve.
 *
 * A value that passes is settled with the columns that the basis has at that time. Later columns
 * cannot spoil it, and it is never computed again.
 */
class Track
{
public:
  /// @p band lists indices of values, in their order along it.
  Track(const Task &task, Ledger &ledger, std::size_t source, const std::vector<std::size_t> &band);

  std::size_t source() const { return source_index; }
  const std::shared_ptr<Projection> &projection() const { return small_system; }
  Estimator &estimator() { return estimate; }

  /// Take in the columns that the basis has gained.
  void update();

  /// How far a few open values are from the tolerance, in decimal digits.
  struct Glance
  {
    double mean_deficit = 0;
    double worst_deficit = 0;
    double worst_residual = 0;
    std::size_t n_values = 0;
  };

  /// Look at the watched values. That is cheap, and settles nothing.
  Glance glance();

  /**
   * Look at a larger sample of the open values, and at all of them if little of it fails. Settle
   * those that pass, and choose the values to watch among the others. @p center is looked at in any
   * case.
   */
  Glance survey(std::optional<std::size_t> center);

  /// The values that are not settled, in their order along the band.
  const std::vector<std::size_t> &open_values();

  /// A value in the midst of the worst stretch that the latest survey found, and its deficit.
  std::pair<std::size_t, double> worst_value() const { return worst; }

  /// The deficit that the latest survey left, as a share of that of an empty basis.
  double share_left() const { return remaining_share; }

  std::size_t n_watched() const { return watched.size(); }

private:
  std::vector<Estimate> look_at(const std::vector<std::size_t> &indices);
  bool passes(std::size_t index, const Estimate &one) const;
  double deficit(const Estimate &one) const;
  Glance summarize(const std::vector<std::size_t> &indices,
                   const std::vector<Estimate> &estimates) const;

  /// Returns the deficits of the values that stay open.
  std::map<std::size_t, double> settle_passing(const std::vector<std::size_t> &indices,
                                               Glance &seen);
  void learn_floor(const Estimate &one);
  void choose_targets(const std::map<std::size_t, double> &deficits);

  /// A residual when it last halved, and how often the basis had been updated by then.
  struct Milestone
  {
    double residual = std::numeric_limits<double>::infinity();
    std::size_t update = 0;
  };

  bool is_stuck(std::size_t index) const;

  const Task &task;
  Ledger &ledger;
  std::size_t source_index;
  const std::vector<std::size_t> &band;
  std::shared_ptr<Projection> small_system;
  GalerkinSolution solution;
  Estimator estimate;

  std::vector<std::size_t> open;
  std::vector<std::size_t> watched;
  std::pair<std::size_t, double> worst;
  double remaining_share = 1;
  std::map<std::size_t, Milestone> milestones;
  std::size_t n_updates = 0;
  /// The share of its rounding level at which the projection is known to leave a value, or 0.
  double floor_share = 0;
};
} // namespace infgmres
