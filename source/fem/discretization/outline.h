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
};
} // namespace infgmres
