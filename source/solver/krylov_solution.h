#pragma once

#include "algebra/hessenberg.h"
#include "solver/reduced_solution.h"
#include "solver/variant.h"

namespace infgmres
{
/// The GMRES iterate x(mu) = factor(mu) Q(1:n, :) argmin ‖(I - t H) y - ‖c‖ e_1‖.
class KrylovSolution : public ReducedSolution
{
public:
  const Basis &basis() const override { return *first_blocks.basis; }
  bool basis_is_orthonormal() const override { return first_blocks.coordinates != nullptr; }
  SmallVector coordinates(Complex mu) const override;

  /// The coordinates of the first block of Q y.
  SmallVector first_block(const SmallVector &y) const;

  ExpansionPoint point;
  /// The function of a right-hand side that has only one term.
  Formula factor = 1;
  /// ‖c‖
  double start_length = 0;
  Hessenberg H;
  FirstBlocks first_blocks;
};
} // namespace infgmres
