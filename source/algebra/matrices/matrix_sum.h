#pragma once

#include "algebra/vectors/vector.h"

#include <infgmres/algebra/split_form.h>

namespace infgmres
{
/**
 * Forms Σ f_j A_j entry by entry, on the union of the sparsity patterns. Entries that are zero in
 * all matrices, such as those of fixed unknowns, are left out: in a factorization they would fill.
 */
class MatrixSum
{
public:
  /// Null matrices are left out of the sum.
  MatrixSum(const Epetra_Map &rows, std::vector<SplitForm::Matrix> matrices);

  /// Local row i has the entries from row_starts()[i] up to row_starts()[i + 1].
  const std::vector<std::size_t> &row_starts() const { return starts; }

  /// The global column of each entry.
  const std::vector<int> &columns() const { return global_columns; }

  /// Every row lists its diagonal entry. This says whether some matrix has one in local row @p i.
  bool has_diagonal(int i) const { return diagonals[i]; }

  /// The values of local row @p i.
  void row_values(int i, const SmallVector &factors, SmallVector &values) const;

private:
  /// For each entry of a sparsity pattern, its position within its row of the union.
  struct Placement
  {
    std::vector<std::size_t> row_starts{0};
    std::vector<int> positions;
  };

  Epetra_Map rows;
  std::vector<SplitForm::Matrix> matrices;
  std::vector<std::shared_ptr<Placement>> placements;
  std::vector<std::size_t> starts{0};
  std::vector<int> global_columns;
  std::vector<bool> diagonals;
};
} // namespace infgmres
