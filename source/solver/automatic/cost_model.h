#pragma once

#include "solver/sweep_problem.h"

namespace infgmres
{
/**
 * What each kind of work costs, in seconds on one core of a nominal machine. The figures come from
 * counts of operations and not from the clock, so that a run makes the same choices every time.
 */
class CostModel
{
public:
  /// For a basis that @p n_sources share, and several combinations if it @p has_combinations. The
  /// problem must have made a factorization.
  CostModel(const SweepProblem &problem, std::size_t n_sources, bool has_combinations);

  double factorization() const { return factorization_cost; }

  /// Solving one value by its own factorization.
  double direct_value() const;

  /// One Arnoldi step for all sources, on a basis of so many @p columns.
  double step(double columns) const;

  /// The projected solve and the residuals of one value.
  double projected_value(double columns) const;

  /// The same for one of @p n_values, which excerpts of the basis may serve.
  double bulk_value(double columns, double n_values) const;

  /// One LU factorization of the projected matrix.
  double projected_factorization(double columns) const;

  /// Recomputing one residual in full.
  double full_residual(double columns) const;

  /// Building a basis of so many @p columns, less its factorizations, and using it on @p n_values.
  double whole_basis(double columns, double n_values) const;

  /// The columns that a basis needs however close together its values are, judging by one with so
  /// many @p columns.
  double least_columns(double columns = 0) const;

  /**
   * The size of basis that solves values at the least cost, if each column beyond the @p least
   * serves
   * @p values_per_column of them and comes with @p factorizations_per_column.
   */
  double best_columns(double least, double values_per_column,
                      double factorizations_per_column) const;

  /**
   * Into how many groups, with a basis each, @p n_sources should be divided. One basis takes the
   * fewest solves, but the work for each of the @p n_values grows with the cube of its size.
   */
  static std::size_t best_groups(const SweepProblem &problem, std::size_t n_sources,
                                 std::size_t n_values, bool has_combinations);

private:
  double n;
  double n_terms;
  double n_sources;
  /// The residual norms, and the projected systems that one value solves.
  double n_norms;
  double n_projections;
  bool has_combinations;
  /// 1 in real arithmetic, and 2 in complex.
  double width;
  double factorization_cost;
  double factorization_share;
  /// For all sources together.
  double solve_cost;
  /// Of one vector with all terms.
  double product_cost;
};
} // namespace infgmres
