#pragma once

#include <infgmres/formula/formula.h>

#include <map>
#include <set>

namespace infgmres
{
/// The box around a domain. Side 2 d is the one at which coordinate d is lowest.
struct Outline
{
  Position low{};
  Position high{};

  /// For each boundary id, the sides in which its faces lie, and `nowhere` if one lies in none.
  std::map<unsigned int, std::set<int>> sides;
  static constexpr int nowhere = -1;

  /// For each boundary id, the regions that it borders on.
  std::map<unsigned int, std::set<unsigned int>> regions;

  /// Whether a point with this @p x is on the axis of a body of revolution, as far as the five or
  /// six digits of some files show.
  bool is_on_axis(double x) const { return is_axisymmetric && std::abs(x) <= 1e-5 * high[0]; }
  bool is_axisymmetric = false;
};
} // namespace infgmres
