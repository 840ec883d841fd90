#include "algebra/inverses/ordering.h"

#include "algebra/vectors/maps.h"

#include <infgmres/base/errors.h>

#include <Epetra_Import.h>
#include <metis.h>

#include <algorithm>

namespace infgmres
{
Edges edges_on_root(const CoordinatePattern &pattern, const Communicator &communicator)
{
  Edges mine;
  mine.reserve(pattern.rows.size());
  for (std::size_t k = 0; k < pattern.rows.size(); ++k)
    if (pattern.rows[k] != pattern.columns[k])
      mine.push_back({pattern.rows[k] - 1, pattern.columns[k] - 1});
  return communicator.concatenate_on_root(mine);
}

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

std::vector<int> order_by_dissection(const Edges &edges, int size)
{
  std::vector<std::vector<idx_t>> neighbors(size);
  for (const auto &[row, column] : edges)
  {
    neighbors[row].push_back(column);
    neighbors[column].push_back(row);
  }
  std::vector<idx_t> starts{0};
  std::vector<idx_t> ends;
  for (std::vector<idx_t> &list : neighbors)
  {
    std::sort(list.begin(), list.end());
    ends.insert(ends.end(), list.begin(), std::unique(list.begin(), list.end()));
    starts.push_back(static_cast<idx_t>(ends.size()));
    list = std::vector<idx_t>();
  }

  idx_t n = size;
  std::vector<idx_t> unknowns(n);
  std::vector<idx_t> places(n);
  if (METIS_NodeND(&n, starts.data(), ends.data(), nullptr, nullptr, unknowns.data(),
                   places.data()) != METIS_OK)
    throw RunError("METIS could not order the unknowns. It may have run out of memory.");
  for (idx_t &place : places)
    ++place;
  return {places.begin(), places.end()};
}

bool is_worth_dissecting(double operations, bool is_complex, double n_entries, int size)
{
  constexpr double operations_per_entry = 1e4;
  constexpr double operations_per_row = 1e5;
  return (is_complex ? 4 : 1) * operations >
         operations_per_entry * n_entries + operations_per_row * size;
}
} // namespace infgmres
