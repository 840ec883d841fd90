#include "algebra/vectors/maps.h"

#include <Epetra_MpiComm.h>
#include <Epetra_SerialComm.h>

#include <boost/sort/spreadsort/integer_sort.hpp>

#include <algorithm>

namespace infgmres
{
Communicator communicator_of(const Epetra_BlockMap &map)
{
  const auto *parallel = dynamic_cast<const Epetra_MpiComm *>(&map.Comm());
  return Communicator(parallel != nullptr ? parallel->Comm() : MPI_COMM_SELF);
}

std::pair<int, int> even_share(int size, const Communicator &communicator)
{
  const auto start = [&](long rank) { return static_cast<int>(size * rank / communicator.size()); };
  return {start(communicator.rank()), start(communicator.rank() + 1)};
}

Epetra_Map even_map(int size, const Communicator &communicator)
{
  const auto [first, end] = even_share(size, communicator);
  return consecutive_map(end - first, communicator);
}

Epetra_Map consecutive_map(int local_size, const Communicator &communicator)
{
  return {-1, local_size, 0, Epetra_MpiComm(communicator.handle())};
}

Epetra_Map overlapping_map(std::vector<int> indices, const Communicator &communicator)
{
  boost::sort::spreadsort::integer_sort(indices.begin(), indices.end());
  indices.erase(std::unique(indices.begin(), indices.end()), indices.end());
  return {-1, static_cast<int>(indices.size()), indices.data(), 0,
          Epetra_MpiComm(communicator.handle())};
}

Epetra_Map root_map(int size, const Communicator &communicator)
{
  return consecutive_map(communicator.is_root() ? size : 0, communicator);
}

Epetra_Map private_map(int size)
{
  return {size, 0, Epetra_SerialComm()};
}
} // namespace infgmres
