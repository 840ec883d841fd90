#pragma once

#include "algebra/condensation/numbers.h"

#include <memory>
#include <vector>

namespace infgmres
{
/// The lower triangle of a dense symmetric matrix, real or complex, with the unknown of each row.
template <typename Number>
class DenseFront
{
public:
  /// Have room for so many unknowns. It may lose its entries.
  void reserve(int n_unknowns);

  /// Make it the zero matrix for these @p unknowns.
  void reset(const std::vector<int> &unknowns);

  int size() const { return static_cast<int>(rows.size()); }
  const std::vector<int> &unknowns() const { return rows; }
  std::vector<int> &unknowns() { return rows; }
  Number *column(int j) { return entries + std::size_t(j) * stride; }
  const Number *column(int j) const { return entries + std::size_t(j) * stride; }

  /**
   * Eliminate those of the first @p n_candidates unknowns that make stable pivots, and return how
   * many did. They are moved to the start, where their columns hold D and L. The other candidates
   * come next, and from there on the matrix is the Schur complement.
   */
  int eliminate(int n_candidates);

  /// The same for the columns from @p first up to @p end, which alone are updated. Returns the end
  /// of the pivots.
  int eliminate_between(int first, int end);

  /// Subtract the share of the pivots from @p first_pivot up to @p end_pivot from these columns.
  void update(int first_column, int end_column, int first_pivot, int end_pivot);

  /// An update takes so many columns at once, and writes above the diagonal within them.
  int update_width() const { return size() < 256 ? 32 : size() < 1024 ? 64 : 192; }

private:
  /// One pass of eliminate_between() over the candidates.
  int try_each(int first, int end);
  bool try_pivot(int j, int end);
  void swap(int i, int j);

  std::vector<int> rows;
  int stride = 0;
  std::shared_ptr<double> memory;
  int capacity = 0;
  Number *entries = nullptr;
  /// Some rows of L, times D.
  std::vector<Number> scaled_rows;
};
} // namespace infgmres
