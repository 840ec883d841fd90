#pragma once

#include "base/setting.h"
#include "formula/separation.h"

namespace infgmres
{
/// A formula c(x, mu) from the user, separated into Σ f_j(mu) c_j(x).
class Coefficient
{
public:
  Coefficient(const Formula &formula, Setting origin);

  const Formula &formula() const { return whole; }
  const std::vector<SeparatedTerm> &terms() const { return separated; }
  const Setting &setting() const { return origin; }

  /// c_j(x). Throws an InputError, on this rank only, if it is not finite.
  Complex evaluate(std::size_t j, const Position &position) const;

private:
  Formula whole;
  Setting origin;
  std::vector<SeparatedTerm> separated;
};
} // namespace infgmres
