#pragma once

#include "algebra/vectors/vector.h"

namespace infgmres
{
/**
 * The (m + 1) × m matrix H of an Arnoldi factorization B Q_m = Q_{m+1} H. After a start from p
 * vectors, it has p diagonals below the main one, and the least-squares problems do not apply.
 */
class Hessenberg
{
public:
  std::size_t n_rows() const { return columns.empty() ? 0 : columns.back().size(); }
  std::size_t n_columns() const { return columns.size(); }
  Complex operator()(std::size_t row, std::size_t column) const
  {
    return row < columns[column].size() ? columns[column][row] : 0;
  }

  /// @p column has n_columns() + p + 1 entries.
  void append(SmallVector column) { columns.push_back(std::move(column)); }

  /// The y that minimizes ‖(I - t H) y - e_1‖, by Givens rotations in O(m²).
  SmallVector least_squares(Complex t) const { return least_squares(t, n_columns(), {1}); }

  /// The same on the first @p m columns, with @p y and then zeros in place of e_1.
  SmallVector least_squares(Complex t, std::size_t m, SmallVector y) const;

  /// ‖(I - t H) y - e_1‖
  double residual(Complex t, const SmallVector &y) const;

private:
  std::vector<SmallVector> columns;
};
} // namespace infgmres
