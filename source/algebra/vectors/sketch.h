#pragma once

#include "algebra/vectors/vector.h"

#include <Epetra_Map.h>

#include <cstdint>

namespace infgmres
{
/**
 * A random linear map S onto a few hundred entries that keeps norms: ‖S v‖ = ‖v‖ with a standard
 * deviation of 3%, however much cancels in v. (A Gram matrix would lose half the digits.)
 *
 * Each column of S has four entries ±1/2, hashed from the global index. Vectors that are no longer
 * than a sketch are kept as they are.
 */
class Sketch
{
public:
  static constexpr int entries_per_column = 4;
  static constexpr int band_height = 128;
  static constexpr int height = entries_per_column * band_height;

  explicit Sketch(const Epetra_BlockMap &rows);

  /// The map of the results, which every rank holds whole.
  const Epetra_Map &range() const { return range_map; }

  /// S v for each of the @p vectors, in one reduction.
  std::vector<Vector> operator()(const std::vector<const Vector *> &vectors) const;
  std::vector<Vector> operator()(const std::vector<Vector> &vectors) const
  {
    return (*this)(pointers_to(vectors));
  }
  Vector operator()(const Vector &v) const { return std::move((*this)(std::vector{&v}).front()); }

private:
  Epetra_Map range_map;
  /// For each local index, a byte for each band of rows: seven bits for the row, one for the sign.
  std::vector<std::uint32_t> columns;
};
} // namespace infgmres
