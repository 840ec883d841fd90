#pragma once

#include "base/communicator.h"

#include <Epetra_Map.h>

namespace infgmres
{
/// The ranks over which @p map is distributed.
Communicator communicator_of(const Epetra_BlockMap &map);

/// The first index and the end of this rank's run, when @p size are spread evenly over the ranks.
std::pair<int, int> even_share(int size, const Communicator &communicator);

/// So many entries, spread in that way.
Epetra_Map even_map(int size, const Communicator &communicator);

/// Consecutive entries, of which this rank holds @p local_size.
Epetra_Map consecutive_map(int local_size, const Communicator &communicator);

/// The given global @p indices, sorted and each once. Other ranks may hold them too.
Epetra_Map overlapping_map(std::vector<int> indices, const Communicator &communicator);

/// So many entries, all on rank 0.
Epetra_Map root_map(int size, const Communicator &communicator);

/// So many entries that belong to this rank alone. Nothing on this map communicates.
Epetra_Map private_map(int size);
} // namespace infgmres
