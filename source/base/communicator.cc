#include "base/communicator.h"

#include <infgmres/base/errors.h>

#include <algorithm>
#include <string>

namespace infgmres
{
Communicator::Communicator(MPI_Comm communicator) : communicator(communicator) {}

int Communicator::rank() const
{
  int result = 0;
  MPI_Comm_rank(communicator, &result);
  return result;
}

int Communicator::size() const
{
  int result = 0;
  MPI_Comm_size(communicator, &result);
  return result;
}

double Communicator::sum(double value) const
{
  MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, MPI_SUM, communicator);
  return value;
}

double Communicator::max(double value) const
{
  MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, MPI_MAX, communicator);
  return value;
}

int Communicator::min(int value) const
{
  MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_INT, MPI_MIN, communicator);
  return value;
}

bool Communicator::any(bool value) const
{
  return min(value ? 0 : 1) == 0;
}

void Communicator::sum(std::vector<double> &values) const
{
  MPI_Allreduce(MPI_IN_PLACE, values.data(), static_cast<int>(values.size()), MPI_DOUBLE, MPI_SUM,
                communicator);
}

void Communicator::sum(std::vector<std::complex<double>> &values) const
{
  MPI_Allreduce(MPI_IN_PLACE, values.data(), static_cast<int>(2 * values.size()), MPI_DOUBLE,
                MPI_SUM, communicator);
}

std::pair<std::size_t, std::size_t> Communicator::start_and_total(std::size_t count) const
{
  const std::vector<std::size_t> counts = concatenate(std::vector{count});
  const std::size_t start =
      std::accumulate(counts.begin(), counts.begin() + rank(), std::size_t(0));
  return {start, std::accumulate(counts.begin() + rank(), counts.end(), start)};
}

void Communicator::together(const std::function<void()> &work) const
{
  int failed_rank = size();
  bool bad_input = false;
  std::string message;
  try
  {
    work();
  }
  catch (const std::exception &error)
  {
    failed_rank = rank();
    bad_input = dynamic_cast<const InputError *>(&error) != nullptr;
    message = dynamic_cast<const std::bad_alloc *>(&error) != nullptr
                  ? "infgmres ran out of memory. Use a smaller problem, or more nodes."
                  : error.what();
  }

  failed_rank = min(failed_rank);
  if (failed_rank == size())
    return;
  broadcast(message, failed_rank);
  broadcast_bytes(&bad_input, sizeof(bad_input), failed_rank);
  if (bad_input)
    throw InputError(message);
  throw RunError(message);
}

void Communicator::on_root(const std::function<void()> &work) const
{
  together(is_root() ? work : [] {});
}

void Communicator::broadcast_bytes(void *data, std::size_t n_bytes, int source) const
{
  // MPI counts in int.
  constexpr std::size_t piece = std::size_t(1) << 30;
  for (std::size_t done = 0; done < n_bytes; done += piece)
    MPI_Bcast(static_cast<char *>(data) + done, static_cast<int>(std::min(piece, n_bytes - done)),
              MPI_BYTE, source, communicator);
}

std::vector<int> Communicator::gather_counts(std::size_t mine) const
{
  const int count = static_cast<int>(mine);
  std::vector<int> counts(size());
  MPI_Allgather(&count, 1, MPI_INT, counts.data(), 1, MPI_INT, communicator);
  return counts;
}

void Communicator::gather_entries(const void *mine, void *all, const std::vector<int> &counts,
                                  std::size_t entry_size, bool on_root_only) const
{
  std::vector<int> offsets(counts.size());
  std::exclusive_scan(counts.begin(), counts.end(), offsets.begin(), 0);
  MPI_Datatype entry = MPI_DATATYPE_NULL;
  MPI_Type_contiguous(static_cast<int>(entry_size), MPI_BYTE, &entry);
  MPI_Type_commit(&entry);
  if (on_root_only)
    MPI_Gatherv(mine, counts[rank()], entry, all, counts.data(), offsets.data(), entry, 0,
                communicator);
  else
    MPI_Allgatherv(mine, counts[rank()], entry, all, counts.data(), offsets.data(), entry,
                   communicator);
  MPI_Type_free(&entry);
}
} // namespace infgmres
