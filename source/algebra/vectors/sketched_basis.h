#pragma once

#include "algebra/vectors/basis.h"
#include "algebra/vectors/sketch.h"

namespace infgmres
{
/**
 * The QR factors of S Z, for a sketch S and a basis Z. They split a vector into a combination of
 * the columns and a remainder without reading Z. Remainders that are appended keep S Z orthonormal,
 * and so Z well conditioned. This is Balabanov and Grigori's randomized Gram-Schmidt process.
 */
class SketchedBasis
{
public:
  /// With so many columns, the condition number of Z is about 6.
  static constexpr std::size_t most_columns = Sketch::height / 2;

  explicit SketchedBasis(const Epetra_BlockMap &rows) : sketch(rows), Q(sketch.range()) {}

  std::size_t size() const { return R.size(); }

  /// Take in the next @p column of Z. Collective.
  void append(const Vector &column) { R.push_back(Q.absorb(sketch(column))); }

  /// The y that minimizes ‖S (v - Z y)‖, followed by that minimum. Collective.
  SmallVector split(const Vector &v) const;

private:
  Sketch sketch;
  Basis Q;
  std::vector<SmallVector> R;
};
} // namespace infgmres
