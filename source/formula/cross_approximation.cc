#include "formula/cross_approximation.h"

#include "formula/functions.h"

#include <algorithm>

namespace infgmres
{
namespace
{
constexpr std::size_t most_terms = 100;

std::size_t largest_entry(const std::vector<Complex> &entries)
{
  return std::max_element(entries.begin(), entries.end(),
                          [](Complex a, Complex b) { return std::norm(a) < std::norm(b); }) -
         entries.begin();
}
} // namespace

/// What is left of c at one value.
struct CrossApproximation::Column
{
  SweepPoint value;
  std::vector<Complex> rest;
  std::vector<Complex> multipliers;
  double size = 0;
  /// Relative to the size.
  double error = 0;
  /// The mean of |c| over its largest value. It is small near a pole.
  double flatness = 0;
};

CrossApproximation::CrossApproximation(const Formula &formula, const std::vector<Position> &points,
                                       const std::vector<SweepPoint> &values, double target)
    : formula(formula)
{
  std::vector<Column> table;
  for (const SweepPoint &value : values)
  {
    Column column{value, {}, {}};
    double sum = 0;
    for (const Position &x : points)
      sum += std::abs(column.rest.emplace_back(formula.at(x, value)));
    if (!std::isnormal(sum))
      continue;
    column.size = std::abs(column.rest[largest_entry(column.rest)]);
    column.error = 1;
    column.flatness = sum / column.size;
    table.push_back(std::move(column));
  }

  // Values with a pole in the domain would take all terms, and leave none for the others.
  if (!eliminate(table, points, target, false))
    eliminate(std::move(table), points, target, true);
}

bool CrossApproximation::eliminate(std::vector<Column> table, const std::vector<Position> &points,
                                   double target, bool is_cautious)
{
  // With caution, start at the flattest column and spread from what is nearly done.
  const auto priority = [&](const Column &column)
  {
    if (column.error <= target)
      return -std::numeric_limits<double>::infinity();
    if (!is_cautious)
      return column.error;
    return column.multipliers.empty() ? column.flatness
           : column.error < 1e-4      ? column.error
                                      : -column.error;
  };

  std::vector<std::size_t> rows;
  std::vector<std::vector<Complex>> shapes;
  pivot_values.clear();
  upper.clear();
  while (rows.size() < most_terms && !table.empty())
  {
    const auto pivot = std::max_element(table.begin(), table.end(),
                                        [&](const Column &a, const Column &b)
                                        { return priority(a) < priority(b); });
    if (pivot->error <= target)
      break;
    const std::size_t row = rows.emplace_back(largest_entry(pivot->rest));
    std::vector<Complex> &shape = shapes.emplace_back(pivot->rest);
    for (Complex &entry : shape)
      entry /= pivot->rest[row];
    pivot_values.push_back(pivot->value);
    upper.emplace_back(pivot->multipliers).push_back(pivot->rest[row]);
    table.erase(pivot);

    for (Column &column : table)
    {
      const Complex multiplier = column.multipliers.emplace_back(column.rest[row]);
      for (std::size_t i = 0; i < shape.size(); ++i)
        column.rest[i] -= multiplier * shape[i];
      column.error = std::abs(column.rest[largest_entry(column.rest)]) / column.size;
    }
  }

  pivot_points.clear();
  lower.assign(rows.size(), {});
  for (const std::size_t row : rows)
  {
    pivot_points.push_back(points[row]);
    for (std::size_t l = 0; l < rows.size(); ++l)
      lower[l].push_back(shapes[l][row]);
  }
  reached.clear();
  for (const Column &column : table)
    if (column.error <= target)
      reached.push_back(column.value);
  return reached.size() == table.size();
}

void CrossApproximation::evaluate(const Position &x, std::vector<Complex> &q) const
{
  q.resize(size());
  for (std::size_t k = 0; k < size(); ++k)
  {
    q[k] = formula.at(x, pivot_values[k]);
    for (std::size_t l = 0; l < k; ++l)
      q[k] -= q[l] * upper[k][l];
    q[k] /= upper[k][k];
  }
  for (std::size_t l = size(); l-- > 0;)
    for (std::size_t j = l + 1; j < size(); ++j)
      q[l] -= q[j] * lower[l][j];
}
} // namespace infgmres
