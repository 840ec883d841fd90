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

  /// The number of columns of Z that y(mu) uses.
  virtual std::size_t size() const { return basis().size(); }

  /// y(mu), with no communication and no O(n) work.
  virtual SmallVector coordinates(Complex mu) const = 0;

  /// What tells the solutions that share a basis from all others.
  virtual const void *basis_identity() const { return this; }

  /// Say that Z will not be needed for a while.
  virtual void set_aside() const {}

  /// x(mu). Collective.
  Vector evaluate(Complex mu) const;
};
} // namespace infgmres
