#pragma once

#include "algebra/inverses/mumps.h"

// Orders of elimination. On rank 0, each gives the place of each unknown, from 1. Both are
// collective.
namespace infgmres
{
/// By increasing @p keys. The unknowns beyond those, up to @p size, come last.
std::vector<int> order_by_keys(const Epetra_Vector &keys, int size);

/// By METIS's nested dissection.
std::vector<int> order_by_dissection(const CoordinatePattern &pattern,
                                     const Communicator &communicator);
} // namespace infgmres
