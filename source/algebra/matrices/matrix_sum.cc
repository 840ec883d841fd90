#include "algebra/matrices/matrix_sum.h"

#include "algebra/matrices/sparse.h"

#include <algorithm>
#include <map>

namespace infgmres
{
MatrixSum::MatrixSum(const Epetra_Map &rows, std::vector<SplitForm::Matrix> matrices)
    : rows(rows), matrices(std::move(matrices))
{
  // Matrices that share their graph share a placement.
  std::map<const void *, std::shared_ptr<Placement>> by_graph;
  std::map<Placement *, std::vector<const Epetra_CrsMatrix *>> patterns;
  for (const SplitForm::Matrix &matrix : this->matrices)
  {
    std::shared_ptr<Placement> &placement = by_graph[matrix ? matrix->Graph().DataPtr() : nullptr];
    if (matrix && !placement)
      placement = std::make_shared<Placement>();
    if (matrix)
      patterns[placement.get()].push_back(matrix.get());
    placements.push_back(placement);
  }

  std::size_t longest = 0;
  for (const auto &[placement, sharers] : patterns)
  {
    placement->positions.resize(sharers.front()->NumMyNonzeros());
    longest = std::max(longest, placement->positions.size());
  }
  global_columns.reserve(longest + rows.NumMyElements());

  std::vector<int> own;
  std::vector<int> before;
  std::vector<int> merged;
  for (int i = 0; i < rows.NumMyElements(); ++i)
  {
    // With the diagonal, no row is structurally empty. It also takes the entries that are left out.
    const int diagonal = rows.GID(i);
    merged = {diagonal};
    bool has_diagonal = false;
    for (const auto &[placement, sharers] : patterns)
    {
      // Until the row is merged, the positions hold the columns.
      const Row first(*sharers.front(), i);
      const int *const global = sharers.front()->ColMap().MyGlobalElements();
      int *const given = placement->positions.data() + placement->row_starts.back();
      own.resize(first.size);
      int *end = own.data();
      for (int k = 0; k < first.size; ++k)
      {
        const bool is_used =
            first.values[k] != 0 || std::any_of(sharers.begin() + 1, sharers.end(),
                                                [&](const Epetra_CrsMatrix *other)
                                                { return Row(*other, i).values[k] != 0; });
        *end = given[k] = is_used ? global[first.columns[k]] : diagonal;
        has_diagonal = has_diagonal || (is_used && *end == diagonal);
        end += is_used ? 1 : 0;
      }
      placement->row_starts.push_back(placement->row_starts.back() + first.size);
      if (!std::is_sorted(own.data(), end))
        std::sort(own.data(), end);
      before.swap(merged);
      merged.resize(before.size() + own.size());
      merged.erase(std::set_union(before.begin(), before.end(), own.data(), end, merged.begin()),
                   merged.end());
    }
    diagonals.push_back(has_diagonal);
    global_columns.insert(global_columns.end(), merged.begin(), merged.end());
    starts.push_back(global_columns.size());

    for (const auto &[placement, sharers] : patterns)
    {
      // Most entries come soon after the one before.
      auto place = merged.begin();
      for (std::size_t k = placement->row_starts[i]; k < placement->row_starts[i + 1]; ++k, ++place)
      {
        const int column = placement->positions[k];
        if (place == merged.end() || *place > column)
          place = std::lower_bound(merged.begin(), merged.end(), column);
        while (*place < column)
          ++place;
        placement->positions[k] = static_cast<int>(place - merged.begin());
      }
    }
  }
}

void MatrixSum::row_values(int i, const SmallVector &factors, SmallVector &values) const
{
  values.assign(starts[i + 1] - starts[i], 0);
  for (std::size_t j = 0; j < matrices.size(); ++j)
    if (matrices[j])
    {
      const Row row(*matrices[j], i);
      const int *positions = placements[j]->positions.data() + placements[j]->row_starts[i];
      for (int k = 0; k < row.size; ++k)
        values[positions[k]] += factors[j] * row.values[k];
    }
}
} // namespace infgmres
