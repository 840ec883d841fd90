#pragma once

#include "algebra/vectors/vector.h"

#include <infgmres/algebra/split_form.h>

namespace infgmres
{
struct Eigenmode
{
  double value;
  /// With xᵀ M x = 1.
  Vector vector;
};

/**
 * The @p count lowest modes of K x = λ M x, or all if there are fewer, by subspace iteration.
 *
 * K is symmetric and semidefinite, M is definite, and @p scale is roughly the smallest positive λ.
 * The modes of a multiple eigenvalue are chosen to diagonalize @p tie_breaker, its largest value
 * first, and each mode's first large entry is positive. So rounding does not change the result.
 */
std::vector<Eigenmode> lowest_modes(const SplitForm::Matrix &K, const SplitForm::Matrix &M,
                                    const Epetra_CrsMatrix &tie_breaker, std::size_t count,
                                    double scale);
} // namespace infgmres
