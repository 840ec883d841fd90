#pragma once

#include <infgmres/formula/formula.h>

#include <Epetra_BlockMap.h>
#include <Epetra_Comm.h>
#include <Epetra_MultiVector.h>

#include <cstdint>
#include <memory>
#include <vector>

namespace infgmres
{
/// A short vector that every rank holds whole.
using SmallVector = std::vector<Complex>;

bool is_real(const SmallVector &values);
bool is_finite(const SmallVector &values);
double norm(const SmallVector &values);

/// aᴴ b
Complex inner_product(const SmallVector &a, const SmallVector &b);

/**
 * A distributed vector: an Epetra multivector with a column for the real part and, once something
 * complex has gone into it, one for the imaginary part.
 *
 * Code that uses it is thus written once, for complex numbers, and runs in real arithmetic for as
 * long as its data are real. Scalar arguments must be the same on all ranks.
 */
class Vector
{
public:
  /// The zero vector.
  explicit Vector(const Epetra_BlockMap &map, int n_parts = 1);

  /// A vector whose entries are yet to be written.
  static Vector unset(const Epetra_BlockMap &map, int n_parts);

  /// A copy of a multivector with one or two columns.
  explicit Vector(const Epetra_MultiVector &parts);

  /// The vector that starts with @p values, which all ranks hold, and goes on with zeros.
  Vector(const Epetra_BlockMap &map, const SmallVector &values);

  Vector(const Vector &other) : Vector(other.trilinos()) {}
  Vector(Vector &&) noexcept = default;
  Vector &operator=(const Vector &other) { return *this = Vector(other); }
  Vector &operator=(Vector &&) noexcept = default;
  ~Vector() = default;

  const Epetra_BlockMap &map() const { return parts->Map(); }
  int local_size() const { return parts->MyLength(); }
  int n_parts() const { return parts->NumVectors(); }
  double *part(int p) { return (*parts)[p]; }
  const double *part(int p) const { return trilinos()[p]; }
  Epetra_MultiVector &trilinos() { return *parts; }
  const Epetra_MultiVector &trilinos() const { return *parts; }

  /// The entry with this local index.
  Complex operator[](int i) const { return {part(0)[i], n_parts() == 2 ? part(1)[i] : 0}; }

  /// Set the entry with this local index. A real vector takes the real part only.
  void set(int i, Complex value);

  void make_complex();

  /// Its real or imaginary part, as a real vector.
  Vector only_part(int p) const;

  /// Add @p factor times @p other.
  void add(Complex factor, const Vector &other) { add(factor, other.trilinos()); }
  void add(Complex factor, const Epetra_MultiVector &other);

  void scale(double factor) { parts->Scale(factor); }

  /// Multiply or divide each entry by that of a real vector.
  void multiply_entries(const Vector &factors);
  void divide_entries(const Vector &divisors);

  /// The 2-norm, safe from overflow and underflow. Infinite if any entry is not finite.
  double norm() const;

  /// This rank's share of the squared norm.
  double local_norm_squared() const;

  /// All entries in their global order, on every rank.
  SmallVector gather() const;

private:
  explicit Vector(std::unique_ptr<Epetra_MultiVector> parts) : parts(std::move(parts)) {}

  std::unique_ptr<Epetra_MultiVector> parts;
};

/// A complex vector of length about 1, whose entries depend on their global indices and the @p seed
/// alone.
Vector random_vector(const Epetra_BlockMap &map, std::uint64_t seed = 0);

/// This rank's share of aᴴ b.
Complex local_inner_product(const Vector &a, const Epetra_MultiVector &b);

/// aᴴ b. Collective.
Complex inner_product(const Vector &a, const Vector &b);

std::vector<const Vector *> pointers_to(const std::vector<Vector> &vectors);

/// The positive diagonal of a matrix W. Null stands for I.
using Weights = std::shared_ptr<const Vector>;

/// W v
Vector weighted(Vector v, const Weights &weights);
} // namespace infgmres
