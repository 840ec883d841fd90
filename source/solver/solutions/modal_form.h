#pragma once

#include "algebra/matrices/dense.h"

#include <optional>

namespace infgmres
{
/**
 * The modes V of two combinations of some small matrices A_j, and the W for which W A_j V is
 * diagonal in both. If all A_j are combinations of these two, they form a pencil, and then
 * (Σ f_j A_j)⁻¹ = V diag(Σ f_j d_j)⁻¹ W for every f. Otherwise the modes are those of the undamped
 * system, or of the linearized one.
 */
class ModalForm
{
public:
  /**
   * For the @p terms near the values @p f of their functions, which have these @p slopes. Real,
   * symmetric and semidefinite terms take a tenth of the time that others do. Those others get
   * modes only if they @p may_be_general.
   */
  static std::optional<ModalForm> of(const std::vector<SmallMatrix> &terms, const SmallVector &f,
                                     const SmallVector &slopes, bool may_be_general);

  /// Those of the linearized system, whatever the terms.
  static std::optional<ModalForm> linearized(const std::vector<SmallMatrix> &terms,
                                             const SmallVector &f, const SmallVector &slopes);

  std::size_t size() const { return V.n_columns(); }
  SmallVector mode(std::size_t k) const { return V.column(k); }

  /// d_j for mode @p k.
  SmallVector diagonal(std::size_t k) const;

  /// W B
  SmallMatrix modal(const SmallMatrix &B) const;

  /// V diag(Σ f_j d_j)⁻¹ C
  SmallMatrix solve(const SmallVector &f, SmallMatrix C) const;

private:
  ModalForm(SmallMatrix V, SmallMatrix W, const std::vector<SmallMatrix> &terms);

  SmallMatrix V;
  SmallMatrix W;
  /// Copies of those, if they are real.
  std::optional<std::pair<DenseMatrix<double>, DenseMatrix<double>>> real;
  /// A column for each term.
  SmallMatrix diagonals;
};

/// Whether two of the @p images, which the terms make of one vector, span all to this @p tolerance.
bool have_rank_two(std::vector<SmallVector> images, double tolerance);
} // namespace infgmres
