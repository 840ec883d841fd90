#include "algebra/factors/ordering.h"

#include "algebra/vectors/maps.h"

#include <Epetra_Import.h>

#include <algorithm>

namespace infgmres
{
Edges edges_on_root(const CoordinatePattern &pattern, const Communicator &communicator)
{
  Edges mine;
  mine.reserve(pattern.rows.size());
  for (std::size_t k = 0; k < pattern.rows.size(); ++k)
    if (pattern.rows[k] != pattern.columns[k])
      mine.emplace_back() = {pattern.rows[k] - 1, pattern.columns[k] - 1};
  if (communicator.size() > 1)
    return communicator.concatenate_on_root(mine);
  return mine;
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
} // namespace infgmres
