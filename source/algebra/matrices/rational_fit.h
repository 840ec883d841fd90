#pragma once

#include "algebra/vectors/vector.h"

#include <infgmres/formula/formula.h>

namespace infgmres
{
/**
 * A rational function of mu that is near the @p values at the increasing @p points, in the sense of
 * relative least squares. There must be at least three. For real values it is real.
 *
 * The poles come from vector fitting (Gustavsen and Semlyen, IEEE Trans. Power Delivery 14, 1999),
 * polished by Gauss and Newton. Their number is the one with the best Bayesian information
 * criterion, for the errors with which the other points predict each one. So noise and single
 * outliers add none. No pole is nearer to the points than half their spacing there.
 */
struct RationalFit
{
  RationalFit(const std::vector<double> &points, const SmallVector &values);

  Formula function;
  std::size_t n_poles = 0;
  /// The relative error at each point, and their root mean square.
  std::vector<double> errors;
  double misfit = 0;
};
} // namespace infgmres
