#pragma once

#include <cmath>
#include <vector>

namespace infgmres
{
/// The quantile of this @p level, by linear interpolation between the @p sorted samples.
inline double quantile_of(const std::vector<double> &sorted, double level)
{
  const double place = level * static_cast<double>(sorted.size() - 1);
  const double below = sorted[static_cast<std::size_t>(std::floor(place))];
  return below +
         (place - std::floor(place)) * (sorted[static_cast<std::size_t>(std::ceil(place))] - below);
}
} // namespace infgmres
