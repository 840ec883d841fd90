#pragma once

#include "algebra/vectors/vector.h"

namespace infgmres
{
class SketchedBasis;

/**
 * A tall matrix Z that grows by columns, each of them real or complex.
 *
 * The real and imaginary parts lie in panels of fixed width, so growing copies
 * nothing. Every product reads Z from memory once, however many parts and vectors are involved.
 */
class Basis
{
public:
  /// With @p weights W, absorb() makes the columns orthonormal in the inner product uᴴ W v.
  explicit Basis(const Epetra_BlockMap &map, Weights weights = nullptr)
      : rows(map), inner_weights(std::move(weights))
  {
  }
  Basis(const Basis &) = delete;
  Basis(Basis &&) = default;

  const Epetra_BlockMap &map() const { return rows; }
  const Weights &weights() const { return inner_weights; }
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

  /**
   * Let absorb() take one vector at a time by a sketch, with no reading of Z. The columns are then
   * not orthonormal, but well conditioned. There must be no weights, and far more rows than
   * columns.
   */
  void absorb_by_sketch();

  /// Let absorb() take the real and the imaginary part of a vector as two columns. They take the
  /// same memory as one complex column, and span its conjugate too.
  void keep_real() { is_kept_real = true; }

  /// Let it take the entries with each of these @p numbers, which count from 0, as a column of
  /// their own.
  void keep_apart(const Epetra_MultiVector &numbers);

  /// The most columns that absorb() adds for one vector.
  std::size_t columns_per_vector() const
  {
    return (is_kept_real ? 2 : 1) * std::max<std::size_t>(masks.size(), 1);
  }

  /// The same for several vectors, which share each reading of Z.
  std::vector<SmallVector> absorb(std::vector<Vector> vectors);

  /// The same for those that are finite and not zero.
  void absorb_finite(std::vector<Vector> vectors);

  /// The norm of @p v in the inner product of the basis.
  double length_of(const Vector &v) const;

  /// The bytes that the columns take on this rank, and on all.
  std::size_t local_memory() const;
  double memory() const { return 8.0 * starts.back() * rows.NumGlobalPoints(); }

  /// The most columns that it can have.
  std::size_t capacity() const;

private:
  class Products;
  class Combinations;

  /// Pass the rows to the @p readers in turn, so few at a time that they stay in cache.
  template <typename... Readers>
  void read(Readers &&...readers) const;

  /// Like absorb(), where a remainder up to @p negligible times the length of @p v is dropped.
  SmallVector absorb_beyond(double negligible, Vector v);

  SmallVector absorb_sketched(Vector v);
  std::vector<SmallVector> absorb_whole(std::vector<Vector> vectors);

  /// Append (v + Z @p correction) / @p length.
  void append_corrected(Vector v, const SmallVector &correction, double length);

  /// Subtract from each of the @p vectors its projection on the columns. Returns the coordinates.
  std::vector<SmallVector> project_out(std::vector<Vector> &vectors) const;

  bool is_complex(std::size_t k) const { return starts[k + 1] - starts[k] == 2; }
  int stride() const;
  double *real_column(int c) const;

  Epetra_BlockMap rows;
  Weights inner_weights;
  std::vector<std::shared_ptr<double>> panels;
  /// Column k consists of the real columns from starts[k] up to starts[k + 1].
  std::vector<int> starts{0};
  /// The last column still lacks Z times this. It is added as Z is next read, which saves a
  /// reading.
  mutable SmallVector last_correction;
  std::shared_ptr<SketchedBasis> sketched;
  bool is_kept_real = false;
  /// For each group of entries that is kept apart.
  std::vector<Vector> masks;
};
} // namespace infgmres
