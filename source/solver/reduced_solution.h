#pragma once

#include "algebra/basis.h"

namespace infgmres
{
/// x(mu) = Z y(mu), for one source.
class ReducedSolution
{
public:
  virtual ~ReducedSolution() = default;

  /// Z. It may gain columns, but those that it has never change.
  virtual const Basis &basis() const = 0;
  virtual bool basis_is_orthonormal() const = 0;

  /// y(mu), with no communication and no O(n) work. It may be shorter than Z is wide.
  virtual SmallVector coordinates(Complex mu) const = 0;
};
} // namespace infgmres
