#pragma once

#include "solver/problem/workspace.h"

namespace infgmres
{
/**
 * A real matrix S = Σ s_j A_j that stands for A at one point, and the real N = Σ n_j A_j by which
 * it changes over the band. Its factors take a quarter of the operations of complex ones, and its
 * solves and vectors half of the memory.
 *
 * With two matrices, the Krylov space of S⁻¹ N is that of every value, however complex their
 * functions are. That stays so with attachments, such as dashpots, which act on a few unknowns:
 * their forces are further loads. Light damping in further terms leaves S a good approximation.
 */
struct RealShift
{
  /// For values within @p reach of @p point. There is none if A is far from any real matrix.
  static std::optional<RealShift> at(Workspace &work, const SweepPoint &point, double reach);

  bool has_krylov_space() const { return is_pencil || !attachments.empty(); }

  SmallVector weights;
  SmallVector slopes;
  bool is_pencil = false;
  /// Loads that span their forces, if the other terms are a pencil.
  std::vector<Vector> attachments;
};
} // namespace infgmres
