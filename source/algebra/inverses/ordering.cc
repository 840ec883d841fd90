#include "algebra/inverses/ordering.h"

#include "algebra/vectors/maps.h"

#include <infgmres/base/errors.h>

#include <Epetra_Import.h>
#include <metis.h>

#include <algorithm>

namespace infgmres
{
namespace
{
std::vector<int> dissect(std::vector<std::vector<idx_t>> neighbors)
{
  std::vector<idx_t> starts{0};
  std::vector<idx_t> ends;
  for (std::vector<idx_t> &list : neighbors)
  {
    std::sort(list.begin(), list.end());
    ends.insert(ends.end(), list.begin(), std::unique(list.begin(), list.end()));
    starts.push_back(static_cast<idx_t>(ends.size()));
    list = std::vector<idx_t>();
  }

  auto n = static_cast<idx_t>(neighbors.size());
  std::vector<idx_t> unknowns(n);
  std::vector<idx_t> places(n);
  if (METIS_NodeND(&n, starts.data(), ends.data(), nullptr, nullptr, unknowns.data(),
                   places.data()) != METIS_OK)
    throw RunError("METIS could not order the unknowns. It may have run out of memory.");
  for (idx_t &place : places)
    ++place;
  return {places.begin(), places.end()};
}
} // namespace

std::vector<int> order_by_keys(const Epetra_Vector &keys, int size)
{
  const Communicator communicator = communicator_of(keys.Map());
  Epetra_Vector on_root(root_map(keys.GlobalLength(), communicator));
  on_root.Import(keys, Epetra_Import(on_root.Map(), keys.Map()), Insert);

  std::vector<std::pair<double, int>> sorted(on_root.MyLength());
  for (int i = 0; i < on_root.MyLength(); ++i)
    sorted[i] = {on_root[i], i};
  std::sort(sorted.begin(), sorted.end());

  std::vector<int> places(communicator.is_root() ? size : 0);
  std::iota(places.begin(), places.end(), 1);
  for (std::size_t k = 0; k < sorted.size(); ++k)
    places[sorted[k].second] = static_cast<int>(k) + 1;
  return places;
}

std::vector<int> order_by_dissection(const CoordinatePattern &pattern,
                                     const Communicator &communicator)
{
  using Edge = std::array<int, 2>;
  std::vector<Edge> mine;
  for (std::size_t k = 0; k < pattern.rows.size(); ++k)
    if (pattern.rows[k] != pattern.columns[k])
      mine.push_back({pattern.rows[k] - 1, pattern.columns[k] - 1});

  std::vector<std::vector<idx_t>> neighbors(communicator.is_root() ? pattern.size : 0);
  communicator.for_each_on_root(mine,
                                [&](const std::vector<Edge> &edges)
                                {
                                  for (const auto &[row, column] : edges)
                                  {
                                    neighbors[row].push_back(column);
                                    neighbors[column].push_back(row);
                                  }
                                });

  std::vector<int> places;
  communicator.on_root([&] { places = dissect(std::move(neighbors)); });
  return places;
}
} // namespace infgmres
