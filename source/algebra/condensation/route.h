#pragma once

#include "base/communicator.h"

namespace infgmres
{
/// Carries a list of items to the ranks that are to have them, and back, as often as needed.
class Route
{
public:
  /// With the rank for each item. All functions are collective.
  Route(const std::vector<int> &destinations, const Communicator &communicator);

  /// The items that come to this rank. @p item(i) gives each of those that start here.
  template <typename Item>
  auto send(const Item &item) const
  {
    using Value = decltype(item(0));
    std::vector<Value> outgoing(positions.size());
    for (std::size_t i = 0; i < positions.size(); ++i)
      outgoing[positions[i]] = item(i);
    if (communicator.size() == 1)
      return outgoing;
    std::vector<Value> incoming(arrivals.starts.back());
    exchange(outgoing.data(), departures, incoming.data(), arrivals, sizeof(Value));
    return incoming;
  }

  /// Fill @p home with the value that each of its items has where it was sent.
  void bring_back(const std::vector<double> &values, double *home) const;

private:
  struct Shares
  {
    std::vector<int> counts;
    std::vector<int> starts;
  };

  void exchange(const void *outgoing, const Shares &sent, void *incoming, const Shares &received,
                std::size_t item_size) const;

  Communicator communicator;
  /// Of each item, when they are sorted by destination.
  std::vector<int> positions;
  Shares departures;
  Shares arrivals;
};
} // namespace infgmres
