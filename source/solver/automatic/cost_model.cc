#include "solver/automatic/cost_model.h"

#include "algebra/vectors/sketch.h"
#include "solver/accuracy/bulk_estimate.h"
#include "solver/solutions/reduced_solution.h"

namespace infgmres
{
namespace
{
// Seconds, as in work_counts.h.

/// The bookkeeping of an Arnoldi vector, and of a projected solve, whatever the sizes.
constexpr double per_vector = 2e-4;
constexpr double per_projected_value = 1e-5;

/// A small LU factorization spends this on each entry, beside its operations.
constexpr double per_dense_entry = 4e-9;
} // namespace

CostModel::CostModel(const SweepProblem &problem, std::size_t n_sources, bool has_combinations)
    : n(problem.system.rows().NumGlobalElements()),
      n_terms(static_cast<double>(problem.system.terms().size())),
      n_sources(static_cast<double>(n_sources)), n_norms(problem.equilibration.rows ? 2 : 1),
      n_projections(problem.options.error_tolerance ? 1 + Trial::steps_back.size() : 1),
      has_combinations(has_combinations)
{
  const WorkCounts counts = problem.factorization().counts();
  width = counts.width();
  factorization_cost = counts.speeds.factorization.per_call + counts.factorization_seconds(n);
  solve_cost =
      (counts.speeds.solve.per_call + counts.solve_seconds(n)) * shared_solves(this->n_sources);
  product_cost = problem.system.product_seconds(width);

  // The sources of other bases share a direct solve's factorization.
  factorization_share = this->n_sources / static_cast<double>(problem.n_sources());
}

double CostModel::direct_value() const
{
  return factorization_share * factorization_cost + solve_cost + n_sources * full_residual(0);
}

double CostModel::step(double columns) const
{
  // Z is read four times for each block, and meets each vector 2 (2 + terms) times.
  const double per_entry = 4 * per_number + n_sources * 4 * (2 + n_terms) * width * per_operation;
  return solve_cost + n_sources * (per_vector + (2 + n_norms) * product_cost) +
         width * n * columns * per_entry;
}

double CostModel::projected_factorization(double columns) const
{
  return width * columns * columns * (per_dense_entry + width * columns * 2 / 3 * per_operation);
}

double CostModel::projected_value(double columns) const
{
  // In complex arithmetic: the solves with the factors, and the products with the sketches.
  const double operations =
      8 * columns *
      (n_sources * columns + n_norms * std::min<double>(n, Sketch::height) * (n_sources + n_terms));
  return n_projections * (n_sources * per_projected_value + projected_factorization(columns) +
                          operations * per_operation);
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
  return 2 * product_cost + width * n * columns * per_number;
}

double CostModel::whole_basis(double columns, double n_values) const
{
  return columns / (n_sources * (has_combinations ? width : 1)) * step(columns / 2) +
         n_values * bulk_value(columns, n_values);
}

double CostModel::least_columns(double columns) const
{
  // Eight digits take about so many steps for one source, and so many for each of several.
  constexpr double for_any = 18;
  constexpr double for_each_source = 6;
  const double alone = for_any + for_each_source * n_sources;
  // Further parameters take at least so many times as many, and about half of any basis goes to
  // them.
  constexpr double for_combinations = 3;
  return std::min(n / 2,
                  has_combinations ? std::max(for_combinations * alone, columns / 2) : alone);
}

double CostModel::best_columns(double least, double values_per_column,
                               double factorizations_per_column) const
{
  // Looks at the watched values and failed trials come on top of each value's own projected solve.
  constexpr double trials_per_value = 1.5;
  constexpr double growth = 1.1;
  const auto cost_per_value = [&](double columns)
  {
    const double per_column =
        step(columns / 2) / n_sources + factorizations_per_column * factorization_cost;
    return columns * per_column / (values_per_column * (columns - least)) +
           trials_per_value * bulk_value(columns, values_per_column * columns);
  };
  // The minimum is flat, and a smaller basis takes less memory. So each tenth more has to save
  // this.
  constexpr double least_saving = 0.03;
  double columns = growth * growth * growth * least;
  while (columns < n &&
         cost_per_value(growth * columns) < (1 - least_saving) * cost_per_value(columns))
    columns *= growth;
  return std::min(columns, n);
}

std::size_t CostModel::best_groups(const SweepProblem &problem, std::size_t n_sources,
                                   std::size_t n_values, bool has_combinations)
{
  // Each group pays anew for the resonances of its band: typically with so many of these.
  constexpr double band_columns = 50;
  constexpr double band_factorizations = 2;
  // That is a guess, so twice the groups have to save this share.
  constexpr double least_saving = 0.3;
  const auto cost_of = [&](std::size_t n_groups)
  {
    const CostModel one(problem, (n_sources + n_groups - 1) / n_groups, has_combinations);
    return static_cast<double>(n_groups) *
           (band_factorizations * one.factorization() +
            one.whole_basis(std::min(one.n, one.least_columns() + band_columns),
                            static_cast<double>(n_values)));
  };
  std::size_t n_groups = 1;
  while (2 * n_groups <= n_sources &&
         cost_of(2 * n_groups) < (1 - least_saving) * cost_of(n_groups))
    n_groups *= 2;
  return n_groups;
}
} // namespace infgmres
