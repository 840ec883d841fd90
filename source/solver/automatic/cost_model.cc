#include "solver/automatic/cost_model.h"

#include "algebra/vectors/sketch.h"
#include "solver/accuracy/bulk_estimate.h"
#include "solver/automatic/constants.h"

namespace infgmres
{
double CostModel::factorization() const
{
  return factors.speeds.factorization.per_call + factors.factorization_seconds(n_rows);
}

double CostModel::solve() const
{
  return (factors.speeds.solve.per_call + factors.solve_seconds(n_rows)) * shared_solves(n_sources);
}

double CostModel::direct_value() const
{
  CostModel exact = *this;
  exact.factors.is_complex = is_complex || factors.is_complex;
  return n_sources / n_all_sources * exact.factorization() + exact.solve() +
         n_sources * full_residual(0);
}

double CostModel::step(double columns) const
{
  // Z is read four times for each block, and meets each vector 2 (2 + terms) times.
  const double width = factors.width();
  const double per_entry = 4 * per_number + n_sources * 4 * (2 + n_terms) * width * per_operation;
  return solve() + n_sources * (tuning::per_krylov_vector + (2 + n_norms) * products) +
         width * n_rows * columns * per_entry;
}

double CostModel::start(double columns) const
{
  return step(columns) + tuning::starting_steps * tuning::per_krylov_vector;
}

double CostModel::projected_factorization(double columns) const
{
  const double height = (is_complex ? 2 : factors.width()) * columns;
  return height * columns * (tuning::per_dense_entry + height * 2 / 3 * per_operation);
}

double CostModel::diagonalization(double columns) const
{
  return is_pencil ? n_projections * tuning::n_watched / 2 * projected_factorization(columns) : 0;
}

double CostModel::projected_value(double columns) const
{
  // In complex arithmetic: the solves with the factors, and the products with the rough sketches.
  const double sketch_rows = n_norms * std::min<double>(n_rows, Sketch::height / 4.0);
  const double operations =
      8 * columns * (n_sources * columns + sketch_rows * (n_sources + n_terms));
  return n_projections * (n_sources * tuning::per_projected_value + operations * per_operation +
                          (is_pencil ? 0 : projected_factorization(columns)));
}

double CostModel::bulk_value(double columns, double n_values) const
{
  const double excerpt = n_sources * typical_excerpt_columns;
  if (!has_combinations || columns < 2 * excerpt)
    return projected_value(columns);
  return projected_value(excerpt) +
         projected_value(columns) * typical_excerpt_columns /
             static_cast<double>(values_per_excerpt(static_cast<std::size_t>(n_values)));
}

double CostModel::full_residual(double columns) const
{
  return 2 * products + factors.width() * n_rows * columns * per_number;
}

double CostModel::building(double columns) const
{
  return columns / (n_sources * (has_combinations ? factors.width() : 1)) *
         (step(columns / 2) + diagonalization(columns / 2) / tuning::window);
}

double CostModel::least_columns(double columns) const
{
  // About half of any basis for several combinations goes to the further parameters.
  const double alone = tuning::columns_for_any + tuning::columns_for_source * n_sources;
  return std::min(n_rows / 2, has_combinations
                                  ? std::max(tuning::combination_factor * alone, columns / 2)
                                  : alone);
}

double CostModel::best_columns(double least, double values_per_column,
                               double points_per_column) const
{
  // Looks and failed checks add half as much again to each value's own projected solve.
  const auto cost_per_value = [&](double columns)
  {
    const double per_column =
        (step(columns / 2) + diagonalization(columns / 2) / tuning::window) / n_sources +
        points_per_column * factorization();
    return columns * per_column / (values_per_column * (columns - least)) +
           1.5 * bulk_value(columns, values_per_column * columns);
  };
  double columns = least * 4 / 3;
  while (columns < n_rows &&
         cost_per_value(1.1 * columns) < (1 - tuning::least_saving) * cost_per_value(columns))
    columns *= 1.1;
  return std::min(columns, n_rows);
}

double CostModel::separate_value(double n_steps, double n_values) const
{
  CostModel alone = *this;
  alone.has_combinations = false;
  const double least = alone.least_columns();
  const double columns = std::max(n_steps * n_sources, least);
  const double size =
      std::min(columns, alone.best_columns(least, n_values / columns,
                                           1 / (tuning::steps_per_point * n_sources)));
  const double n_points = std::ceil(n_steps / tuning::steps_per_point);
  return (n_points * factorization() + columns / size * alone.building(size)) / n_values +
         alone.projected_value(size);
}

std::size_t CostModel::best_groups(double n_values) const
{
  // Each group pays anew for the resonances of its band.
  const auto cost_of = [&](double n_groups)
  {
    CostModel one = *this;
    one.n_sources = std::ceil(n_sources / n_groups);
    const double columns = std::min(n_rows, one.least_columns() + tuning::band_columns);
    return n_groups * (tuning::band_columns / tuning::steps_per_point * factorization() +
                       one.building(columns) + n_values * one.bulk_value(columns, n_values));
  };
  double n_groups = 1;
  while (2 * n_groups <= n_sources &&
         cost_of(2 * n_groups) < (1 - 10 * tuning::least_saving) * cost_of(n_groups))
    n_groups *= 2;
  return static_cast<std::size_t>(n_groups);
}
} // namespace infgmres
