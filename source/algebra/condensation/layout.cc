#include "algebra/condensation/layout.h"

#include "algebra/vectors/maps.h"

namespace infgmres
{
namespace
{
/// The earlier and the later place of entry @p k.
inline std::array<int, 2> places_of(std::size_t k, const CoordinatePattern &pattern,
                                    const Division &division)
{
  const int row = division.places[pattern.rows[k] - 1];
  const int column = division.places[pattern.columns[k] - 1];
  return {std::min(row, column), std::max(row, column)};
}

std::vector<int> entry_ranks(const CoordinatePattern &pattern, const Division &division, int own)
{
  std::vector<int> ranks(pattern.rows.size());
  for (std::size_t k = 0; k < ranks.size(); ++k)
    ranks[k] = division.rank_of(places_of(k, pattern, division)[0], own);
  return ranks;
}

std::vector<int> row_ranks(const Epetra_Map &rows, const Division &division)
{
  std::vector<int> ranks(rows.NumMyElements());
  for (int i = 0; i < rows.NumMyElements(); ++i)
    ranks[i] = division.rank_of(division.places[rows.GID(i)], 0);
  return ranks;
}
} // namespace

Layout::Layout(const Epetra_Map &rows, const CoordinatePattern &pattern, const Division &division)
    : communicator(communicator_of(rows)), first(division.rank_starts[communicator.rank()]),
      end(division.rank_starts[communicator.rank() + 1]),
      first_of_rest(division.rank_starts.back()),
      entry_route(entry_ranks(pattern, division, communicator.rank()), communicator),
      row_route(row_ranks(rows, division), communicator),
      row_slots(row_route.send([&](int i) { return division.places[rows.GID(i)]; }))
{
  for (int &place : row_slots)
    place = index_of(place);
  local.size = index_of(pattern.size);
  for (const int start : division.front_starts)
    if (first <= start && start <= end)
      local.front_starts.push_back(start - first);

  const auto entries =
      entry_route.send([&](std::size_t k) { return places_of(k, pattern, division); });
  std::vector<int> &starts = local.column_starts;
  starts.resize(local.size + 2);
  for (const auto &[column, row] : entries)
    ++starts[index_of(column) + 2];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  local.rows.resize(entries.size());
  entry_slots.reserve(entries.size());
  for (const auto &[column, row] : entries)
  {
    entry_slots.push_back(starts[index_of(column) + 1]++);
    local.rows[entry_slots.back()] = index_of(row);
  }
  starts.pop_back();
}

std::vector<double> Layout::local_vector(const double *part,
                                         const std::vector<double> &scales) const
{
  const std::vector<double> arrived = row_route.send([&](std::size_t i) { return part[i]; });
  std::vector<double> x(local.size);
  for (std::size_t k = 0; k < arrived.size(); ++k)
    x[row_slots[k]] = scales[row_slots[k]] * arrived[k];
  return x;
}

void Layout::distribute(const std::vector<double> &x, const std::vector<double> &scales,
                        double *part) const
{
  std::vector<double> leaving(row_slots.size());
  for (std::size_t k = 0; k < leaving.size(); ++k)
    leaving[k] = scales[row_slots[k]] * x[row_slots[k]];
  row_route.bring_back(leaving, part);
}
} // namespace infgmres
