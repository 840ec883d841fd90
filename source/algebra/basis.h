#pragma once

#include "algebra/vector.h"

namespace infgmres
{
/**
 * A tall matrix Z that grows by columns, each of them real or complex.
 *
 * The real and imaginary parts lie in Epetra multivectors of fixed width, so growing copies
 * nothing. Every product reads Z from memory once, however many parts and vectors are involved.
 */
class Basis
{
public:
  explicit Basis(const Epetra_BlockMap &map) : rows(map) {}
  Basis(const Basis &) = delete;
  Basis(Basis &&) = default;

  const Epetra_BlockMap &map() const { return rows; }
  std::size_t size() const { return starts.size() - 1; }
  bool is_real() const { return starts.back() == static_cast<int>(size()); }

  void append(const Vector &column);
  Vector column(std::size_t k) const;

  /// This rank's share of Zᴴ v.
  SmallVector local_products(const Vector &v) const;

  /// Zᴴ v followed by ‖v‖², in one reduction.
  SmallVector products_and_square(const Vector &v) const;

  /// Zᴴ v for each of the @p vectors and the first @p count columns, in one reduction.
  std::vector<SmallVector> products(const std::vector<const Vector *> &vectors,
                                    std::size_t count) const;

  /// v += Z y. Missing entries of y count as zero.
  void add_combination(const SmallVector &y, Vector &v) const;

  /// Z y
  Vector combination(const SmallVector &y) const;

  /// v += Z y for each of several y and v.
  void add_combinations(const std::vector<SmallVector> &ys, std::vector<Vector> &vs) const;

  /// Z y for each of several y.
  std::vector<Vector> combinations(const std::vector<SmallVector> &ys) const;

  /**
   * Append the normalized part of @p v that is orthogonal to the columns, unless it is only
   * rounding error. The columns must be orthonormal. Returns the coordinates of @p v in the new
   * basis.
   */
  SmallVector absorb(Vector v);

  /// The bytes that the columns take on this rank.
  std::size_t local_memory() const;

private:
  class Products;
  class Combinations;

  /// Pass the rows to the @p readers in turn, so few at a time that they stay in cache.
  template <typename... Readers>
  void read(Readers &&...readers) const;

  bool is_complex(std::size_t k) const { return starts[k + 1] - starts[k] == 2; }
  double *real_column(int c) const;

  Epetra_BlockMap rows;
  std::vector<std::unique_ptr<Epetra_MultiVector>> panels;
  /// Column k consists of the real columns from starts[k] up to starts[k + 1].
  std::vector<int> starts{0};
};
} // namespace infgmres
