#pragma once

#include "base/communicator.h"

#include <infgmres/formula/formula.h>

#include <vector>

namespace infgmres
{
/// What it takes to tell whether an interpolation c(x, mu) ≈ Σ f_j(mu) q_j(x) holds at a given mu.
struct Interpolant
{
  /// What messages call c.
  std::string name;
  Formula formula;
  std::vector<Formula> functions;

  /// The points at which it is checked, and for each of them all q_j.
  std::vector<Position> points;
  std::vector<Complex> weights;

  /// For each of the @p values, the largest error over the largest |c|; 1 if c is not finite.
  /// Collective.
  std::vector<double> errors(const std::vector<SweepPoint> &values,
                             const Communicator &communicator) const;

  /// The largest error that goes with a @p tolerance on the residual.
  static double allowed_error(double tolerance) { return std::max(tolerance / 10, 1e-12); }
};

/// The @p values that differ in something which @p formula has, and for each value its place among
/// those.
struct DistinctValues
{
  DistinctValues(const Formula &formula, const std::vector<SweepPoint> &values);

  std::vector<SweepPoint> list;
  std::vector<std::size_t> places;
};
} // namespace infgmres
