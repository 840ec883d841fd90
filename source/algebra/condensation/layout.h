#pragma once

#include "algebra/condensation/division.h"
#include "algebra/condensation/route.h"
#include "algebra/condensation/subtrees.h"

namespace infgmres
{
/// Where the entries of a matrix and of its vectors go, and what each rank then has. Collective.
class Layout
{
public:
  Layout(const Epetra_Map &rows, const CoordinatePattern &pattern, const Division &division);

  const LocalPattern &local_pattern() const { return local; }

  /// From the values of the given pattern, those of the local one.
  template <typename Number>
  std::vector<Number> local_values(const std::vector<Number> &given) const
  {
    const std::vector<Number> arrived = entry_route.send([&](std::size_t k) { return given[k]; });
    std::vector<Number> values(arrived.size());
    for (std::size_t k = 0; k < arrived.size(); ++k)
      values[entry_slots[k]] = arrived[k];
    return values;
  }

  /// Of a distributed @p part, the local vector, times @p scales. Rank 0 gets the rest.
  std::vector<double> local_vector(const double *part, const std::vector<double> &scales) const;

  /// The way back.
  void distribute(const std::vector<double> &x, const std::vector<double> &scales,
                  double *part) const;

private:
  int index_of(int place) const
  {
    return place < end ? place - first : place - first_of_rest + end - first;
  }

  Communicator communicator;
  /// The places of this rank.
  int first;
  int end;
  int first_of_rest;
  Route entry_route;
  Route row_route;
  /// The local index of each item that arrives.
  std::vector<int> entry_slots;
  std::vector<int> row_slots;
  LocalPattern local;
};
} // namespace infgmres
