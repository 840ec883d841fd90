#pragma once

#include "algebra/condensation/division.h"

namespace infgmres
{
/**
 * LDLᵀ in two stages. Each rank condenses its subtrees of the @p division on its own. The Schur
 * complement that they leave is one more front if it is small, and otherwise goes to MUMPS.
 *
 * MUMPS alone spends most of a solve on the overhead of small fronts. Here it keeps what it is
 * best at: the top of a tree that many ranks share, and the pivots that need more than the
 * diagonal.
 */
std::unique_ptr<SparseFactors> make_condensed_factors(bool is_complex, Precision precision,
                                                      const Epetra_Map &rows,
                                                      const CoordinatePattern &pattern,
                                                      const Division &division);

/// Their factorization throws this on all ranks if the diagonal gives too few stable pivots.
struct WeakDiagonal : std::exception
{
};
} // namespace infgmres
