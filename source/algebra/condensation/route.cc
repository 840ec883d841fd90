#include "algebra/condensation/route.h"

namespace infgmres
{
Route::Route(const std::vector<int> &destinations, const Communicator &communicator)
    : communicator(communicator)
{
  departures.counts.resize(communicator.size());
  arrivals.counts.resize(communicator.size());
  for (const int rank : destinations)
    ++departures.counts[rank];
  MPI_Alltoall(departures.counts.data(), 1, MPI_INT, arrivals.counts.data(), 1, MPI_INT,
               communicator.handle());
  for (Shares *shares : {&departures, &arrivals})
  {
    shares->starts.resize(shares->counts.size() + 1);
    std::partial_sum(shares->counts.begin(), shares->counts.end(), shares->starts.begin() + 1);
  }

  std::vector<int> next = departures.starts;
  positions.reserve(destinations.size());
  for (const int rank : destinations)
    positions.push_back(next[rank]++);
}

void Route::bring_back(const std::vector<double> &values, double *home) const
{
  std::vector<double> incoming(positions.size());
  exchange(values.data(), arrivals, incoming.data(), departures, sizeof(double));
  for (std::size_t i = 0; i < positions.size(); ++i)
    home[i] = incoming[positions[i]];
}

void Route::exchange(const void *outgoing, const Shares &sent, void *incoming,
                     const Shares &received, std::size_t item_size) const
{
  MPI_Datatype item = MPI_DATATYPE_NULL;
  MPI_Type_contiguous(static_cast<int>(item_size), MPI_BYTE, &item);
  MPI_Type_commit(&item);
  MPI_Alltoallv(outgoing, sent.counts.data(), sent.starts.data(), item, incoming,
                received.counts.data(), received.starts.data(), item, communicator.handle());
  MPI_Type_free(&item);
}
} // namespace infgmres
