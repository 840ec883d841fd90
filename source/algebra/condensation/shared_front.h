#pragma once

#include "algebra/condensation/factor_stream.h"
#include "base/communicator.h"

namespace infgmres
{
/**
 * Factorize the sum of each rank's @p front, into the @p factors of rank 0. The panels of its
 * columns belong to the ranks in turn. Returns whether the diagonal had all pivots. Collective.
 */
template <typename Number>
bool eliminate_together(DenseFront<Number> &front, FactorStream<Number> &factors,
                        const Communicator &communicator);
} // namespace infgmres
