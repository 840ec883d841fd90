#pragma once

#include "solver/accuracy/stopping_rule.h"

namespace infgmres
{
/**
 * Chooses between another step at one expansion point and a new point, by the digits gained for the
 * work. As for a forager in a patch of food, it is time to leave when the latest gains fall below
 * the average of the stay, the way there included.
 */
class Pacer
{
public:
  explicit Pacer(double factorization_cost) : factorization_cost(factorization_cost) {}

  /// Note the @p progress of the watched values after @p n_steps in all, when @p spent seconds have
  /// gone into the patch.
  void record(unsigned int n_steps, double spent, const Progress &progress);

  /// Call this when the watched values change.
  void restart() { history.clear(); }

  bool is_worth_another_step() const;

  /// Whether to look at the watched values after step @p number. Each look solves their projected
  /// systems and reads the basis, so looks are few until the end is near.
  bool is_time_to_look(unsigned int number) const;
  unsigned int steps_since_look(unsigned int number) const { return number - last_look; }

private:
  struct Record
  {
    unsigned int n_steps;
    double spent;
    double mean_shortfall;
    double worst_shortfall;
  };

  double factorization_cost;
  std::vector<Record> history;
  unsigned int last_look = 0;
  /// What had been spent at the first look.
  double arrival = 0;
};
} // namespace infgmres
