#pragma once

#include "algebra/vector.h"

namespace infgmres
{
/// The (m + 1) × m matrix H of an Arnoldi factorization B Q_m = Q_{m+1} H.
class Hessenberg
{
public:
  std::size_t n_columns() const { return columns.size(); }
  Complex operator()(std::size_t row, std::size_t column) const
  {
    return row <= column + 1 ? columns[column][row] : 0;
  }

  /// @p column has n_columns() + 2 entries.
  void append(SmallVector column) { columns.push_back(std::move(column)); }

  /// The y that minimizes ‖(I - t H) y - e_1‖, by Givens rotations in O(m²).
  SmallVector least_squares(Complex t) const;

  /// ‖(I - t H) y - e_1‖
  double residual(Complex t, const SmallVector &y) const;

private:
  std::vector<SmallVector> columns;
};
} // namespace infgmres
