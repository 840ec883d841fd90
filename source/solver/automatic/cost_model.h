#pragma once

#include "algebra/factors/work_counts.h"

namespace infgmres
{
/**
 * What each kind of work on a basis costs, in seconds on one core of a nominal machine. The figures
 * come from counts of operations and not from the clock, so a run makes the same choices every
 * time.
 */
struct CostModel
{
  double factorization() const;

  /// Solving one value by its own factorization.
  double direct_value() const;

  /// One step for all sources, on a basis of so many @p columns.
  double step(double columns) const;
  /// The first at a point, with the Taylor series and all else that it prepares.
  double start(double columns) const;

  /// One LU factorization of the projected matrix.
  double projected_factorization(double columns) const;

  /// What a pencil spends on its modes at each look, in place of those.
  double diagonalization(double columns) const;

  /// The projected solve and the residuals of one value: by itself, or as one of @p n_values.
  double projected_value(double columns) const;
  double bulk_value(double columns, double n_values) const;

  /// Recomputing one residual in full.
  double full_residual(double columns) const;

  /// The columns that a basis needs however close together its values are, judging by one with so
  /// many @p columns.
  double least_columns(double columns = 0) const;

  /// The size of basis that solves values at the least cost, if each column beyond the @p least
  /// serves @p values_per_column of them and comes with @p points_per_column.
  double best_columns(double least, double values_per_column, double points_per_column) const;

  /// What each of the @p n_values of one combination costs, if that takes @p n_steps by itself.
  double separate_value(double n_steps, double n_values) const;

  /// Into how many groups, with a basis each, the sources should be divided. One basis takes the
  /// fewest solves, but the work for each of the @p n_values grows with the cube of its size.
  std::size_t best_groups(double n_values) const;

  double n_rows = 1;
  double n_terms = 1;
  /// Those of this basis, and all that share a direct solve.
  double n_sources = 1;
  double n_all_sources = 1;
  /// The residual norms, and the projected systems that one value solves.
  double n_norms = 1;
  double n_projections = 1;
  bool has_combinations = false;
  /// Whether A is complex, though its factors may be real, and whether it has two matrices.
  bool is_complex = false;
  bool is_pencil = false;
  WorkCounts factors{};
  /// The seconds for the products of one vector with all terms.
  double products = 0;

private:
  double solve() const;
  double building(double columns) const;
};
} // namespace infgmres
