#pragma once

#include <mpi.h>

#include <complex>
#include <cstddef>
#include <functional>
#include <numeric>
#include <type_traits>
#include <vector>

namespace infgmres
{
/// The collective operations that we use, on an MPI communicator that the caller owns.
class Communicator
{
public:
  explicit Communicator(MPI_Comm communicator = MPI_COMM_WORLD);

  MPI_Comm handle() const { return communicator; }
  int rank() const;
  int size() const;
  bool is_root() const { return rank() == 0; }

  double sum(double value) const;
  double max(double value) const;
  int min(int value) const;
  bool any(bool value) const;
  bool all(bool value) const { return !any(!value); }

  /// Replace each entry by its sum over the ranks.
  void sum(std::vector<double> &values) const;
  void sum(std::vector<std::complex<double>> &values) const;

  /// The sum of the counts of the lower ranks, and that of all.
  std::pair<std::size_t, std::size_t> start_and_total(std::size_t count) const;

  /// Give every rank the string or vector that rank @p source holds.
  template <typename Container>
  void broadcast(Container &data, int source = 0) const
  {
    using Entry = typename Container::value_type;
    static_assert(std::is_trivially_copyable_v<Entry>);
    std::size_t length = data.size();
    broadcast_bytes(&length, sizeof(length), source);
    data.resize(length);
    broadcast_bytes(data.data(), length * sizeof(Entry), source);
  }

  /// The vectors of all ranks, one after the other.
  template <typename Entry>
  std::vector<Entry> concatenate(const std::vector<Entry> &mine) const
  {
    static_assert(std::is_trivially_copyable_v<Entry>);
    const std::vector<int> counts = gather_counts(mine.size());
    std::vector<Entry> all(std::accumulate(counts.begin(), counts.end(), std::size_t(0)));
    gather_entries(mine.data(), all.data(), counts, sizeof(Entry));
    return all;
  }

  /// The same, but the other ranks get nothing.
  template <typename Entry>
  std::vector<Entry> concatenate_on_root(const std::vector<Entry> &mine) const
  {
    static_assert(std::is_trivially_copyable_v<Entry>);
    const std::vector<int> counts = gather_counts(mine.size());
    std::vector<Entry> all(is_root() ? std::accumulate(counts.begin(), counts.end(), std::size_t(0))
                                     : 0);
    gather_entries(mine.data(), all.data(), counts, sizeof(Entry), true);
    return all;
  }

  /// Show rank 0 the vector of each rank in turn, so that it never holds more than one.
  template <typename Entry, typename Visit>
  void for_each_on_root(const std::vector<Entry> &mine, const Visit &visit) const
  {
    for (int source = 0; source < size(); ++source)
    {
      std::vector<Entry> part = source == rank() ? mine : std::vector<Entry>();
      if (source > 0)
        broadcast(part, source);
      on_root([&] { visit(part); });
    }
  }

  /**
   * Run @p work, which must not communicate, on every rank. If it throws anywhere, all ranks throw
   * the error of the lowest such rank, so that none is left waiting for the others.
   */
  void together(const std::function<void()> &work) const;

  /// Like together(), but only rank 0 does the work.
  void on_root(const std::function<void()> &work) const;

private:
  void broadcast_bytes(void *data, std::size_t n_bytes, int source) const;
  std::vector<int> gather_counts(std::size_t mine) const;
  void gather_entries(const void *mine, void *all, const std::vector<int> &counts,
                      std::size_t entry_size, bool on_root_only = false) const;

  MPI_Comm communicator;
};
} // namespace infgmres
