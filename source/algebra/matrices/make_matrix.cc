// Fills the compressed rows of a matrix directly. Epetra's insertion and FillComplete() take as
// long as a factorization of a thin structure.

#include "algebra/matrices/sparse.h"
#include "algebra/vectors/maps.h"

#include <algorithm>
#include <numeric>
#include <stdexcept>
#include <utility>

namespace infgmres
{
namespace
{
/// Epetra_BlockMap::LID(), with no call for a map of consecutive indices.
class LocalIndex
{
public:
  explicit LocalIndex(const Epetra_Map &map)
      : map(map), first(map.MinMyGID()), size(map.NumMyElements()), is_linear(map.LinearMap())
  {
  }

  int operator()(int index) const
  {
    if (!is_linear)
      return map.LID(index);
    return index >= first && index - first < size ? index - first : -1;
  }

private:
  const Epetra_Map &map;
  int first;
  int size;
  bool is_linear;
};

/// This rank's own @p columns, and then the @p others.
Epetra_Map column_map(const Epetra_Map &columns, const std::vector<int> &others)
{
  if (communicator_of(columns).all(others.empty()))
    return columns;
  std::vector<int> all(columns.NumMyElements());
  columns.MyGlobalElements(all.data());
  all.insert(all.end(), others.begin(), others.end());
  return {-1, static_cast<int>(all.size()), all.data(), 0, columns.Comm()};
}

/// Sort each row, sum its duplicates and close the gaps.
void compress(int n_rows, int *starts, int *columns, double *values)
{
  std::vector<std::pair<int, double>> row;
  int next = 0;
  for (int i = 0; i < n_rows; ++i)
  {
    const int first = starts[i];
    const int end = starts[i + 1];
    starts[i] = next;
    if (next == first &&
        std::adjacent_find(columns + first, columns + end, std::greater_equal<>()) == columns + end)
    {
      next = end;
      continue;
    }
    row.clear();
    for (int k = first; k < end; ++k)
      row.emplace_back(columns[k], values[k]);
    std::sort(row.begin(), row.end(),
              [](const auto &a, const auto &b) { return a.first < b.first; });
    for (const auto &[column, value] : row)
      if (next > starts[i] && columns[next - 1] == column)
        values[next - 1] += value;
      else
      {
        columns[next] = column;
        values[next++] = value;
      }
  }
  starts[n_rows] = next;
}
} // namespace

std::shared_ptr<Epetra_CrsMatrix> make_matrix(const Epetra_Map &rows, const Epetra_Map &columns,
                                              const std::vector<Entry> &entries)
{
  const LocalIndex row_of(rows);
  const LocalIndex column_of(columns);
  const int n_rows = rows.NumMyElements();
  std::vector<int> next(n_rows + 1);
  std::vector<int> others;
  for (const Entry &entry : entries)
    if (const int i = row_of(entry.row); i >= 0)
    {
      ++next[i + 1];
      if (column_of(entry.column) < 0)
        others.push_back(entry.column);
    }
  std::partial_sum(next.begin(), next.end(), next.begin());
  std::sort(others.begin(), others.end());
  others.erase(std::unique(others.begin(), others.end()), others.end());

  auto matrix = std::make_shared<Epetra_CrsMatrix>(Copy, rows, column_map(columns, others), 0);
  Epetra_IntSerialDenseVector &starts = matrix->ExpertExtractIndexOffset();
  Epetra_IntSerialDenseVector &indices = matrix->ExpertExtractIndices();
  starts.Resize(n_rows + 1);
  indices.Resize(next.back() + 1);
  std::copy(next.begin(), next.end(), starts.Values());
  int *const local_columns = indices.Values();
  double *const values = new double[next.back() + 1];
  delete[] std::exchange(matrix->ExpertExtractValues(), values);

  const int n_own = columns.NumMyElements();
  for (const auto &[row, column, value] : entries)
    if (const int i = row_of(row); i >= 0)
    {
      const int own = column_of(column);
      const int k = next[i]++;
      local_columns[k] =
          own >= 0
              ? own
              : n_own + static_cast<int>(std::lower_bound(others.begin(), others.end(), column) -
                                         others.begin());
      values[k] = value;
    }
  compress(n_rows, starts.Values(), local_columns, values);

  // Counting the diagonal entries is left to Epetra only where the maps differ.
  int n_diagonals = rows.DataPtr() == columns.DataPtr() ? 0 : -1;
  for (int i = 0; i < n_rows && n_diagonals >= 0; ++i)
    n_diagonals += std::binary_search(local_columns + starts[i], local_columns + starts[i + 1], i);
  if (matrix->ExpertStaticFillComplete(columns, rows, nullptr, nullptr, n_diagonals) < 0)
    throw std::logic_error("Epetra has refused a matrix");
  return matrix;
}
} // namespace infgmres
