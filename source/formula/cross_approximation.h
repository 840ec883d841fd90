#pragma once

#include <infgmres/formula/formula.h>

#include <vector>

namespace infgmres
{
/**
 * Empirical interpolation, c(x, mu) ≈ Σ c(x_j, mu) q_j(x), from a sample of points and values.
 *
 * It is Gaussian elimination on the table of c, stopped once the rest is small. The pivots are the
 * points x_j and the values mu_j, and the q_j are combinations of the c(x, mu_j).
 */
class CrossApproximation
{
public:
  /// The error at each value is to be below @p target times the largest |c| at that value.
  CrossApproximation(const Formula &formula, const std::vector<Position> &points,
                     const std::vector<SweepPoint> &values, double target);

  std::size_t size() const { return pivot_points.size(); }
  const std::vector<Position> &points() const { return pivot_points; }

  /// The values of the sample that meet the target without being pivots, and the pivots.
  const std::vector<SweepPoint> &values_reached() const { return reached; }
  const std::vector<SweepPoint> &values() const { return pivot_values; }

  /// Set @p q to the q_j(x).
  void evaluate(const Position &x, std::vector<Complex> &q) const;

private:
  struct Column;

  /// Returns whether every column has met the target.
  bool eliminate(std::vector<Column> table, const std::vector<Position> &points, double target,
                 bool is_cautious);

  Formula formula;
  std::vector<Position> pivot_points;
  std::vector<SweepPoint> pivot_values;
  std::vector<SweepPoint> reached;

  /// c(x_j, mu_k) = Σ_l lower[l][j] upper[k][l], where lower has a unit diagonal.
  std::vector<std::vector<Complex>> lower;
  std::vector<std::vector<Complex>> upper;
};
} // namespace infgmres
