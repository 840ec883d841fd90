#pragma once

#include "solver/task.h"

namespace infgmres
{
/**
 * What each kind of work costs, in seconds on one core of a nominal machine. The figures come from
 * counts of operations and not from the clock, so that a run makes the same choices every time.
 */
class Costs
{
public:
  /// The task must have made a factorization.
  explicit Costs(const Task &task);

  double factorization() const { return factorization_cost; }

  /// Solving one value for all sources by its own factorization.
  double direct_value() const;

  /// One Arnoldi step for one source, on a basis of @p size columns.
  double step(std::size_t size) const;

  /// The projected solve and the residual of one value and source.
  double value(std::size_t size) const;

private:
  double n;
  double n_terms;
  double n_sources;
  /// 1 in real arithmetic, and 2 in complex.
  double width;
  double factorization_cost;
  double solve_cost;
  double product_cost;
};

/**
 * Chooses between another step at one expansion point and a new point, by the digits of residual
 * gained for the work. As for a forager in a patch, it is time to leave when the latest gains fall
 * below the average of the stay, the way there included.
 */
class Pacer
{
public:
  explicit Pacer(double factorization_cost) : factorization_cost(factorization_cost) {}

  /// Note the deficits of the watched values after a step. Call restart() when those change.
  void record(double cost, double mean_deficit, double worst_deficit);
  void restart() { history.clear(); }

  bool is_worth_another_step() const;

private:
  struct Record
  {
    double spent;
    double mean_deficit;
    double worst_deficit;
  };

  double factorization_cost;
  std::vector<Record> history;
  std::size_t n_steps = 0;
};
} // namespace infgmres
