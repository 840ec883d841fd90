#include "algebra/vectors/vector.h"

#include "algebra/vectors/blas.h"
#include "algebra/vectors/hash.h"
#include "algebra/vectors/maps.h"

#include <algorithm>
#include <limits>

namespace infgmres
{
bool is_real(const SmallVector &values)
{
  return std::all_of(values.begin(), values.end(), [](Complex z) { return z.imag() == 0; });
}

bool is_finite(const SmallVector &values)
{
  return std::all_of(values.begin(), values.end(),
                     [](Complex z) { return std::isfinite(z.real()) && std::isfinite(z.imag()); });
}

double norm(const SmallVector &values)
{
  return blas::norm(2 * static_cast<int>(values.size()),
                    reinterpret_cast<const double *>(values.data()));
}

Complex inner_product(const SmallVector &a, const SmallVector &b)
{
  Complex sum = 0;
  for (std::size_t k = 0; k < a.size(); ++k)
    sum += std::conj(a[k]) * b[k];
  return sum;
}

Vector::Vector(const Epetra_BlockMap &map, int n_parts)
    : parts(std::make_unique<Epetra_MultiVector>(map, n_parts))
{
}

Vector Vector::unset(const Epetra_BlockMap &map, int n_parts)
{
  return Vector(std::make_unique<Epetra_MultiVector>(map, n_parts, false));
}

Vector::Vector(const Epetra_MultiVector &parts) : parts(std::make_unique<Epetra_MultiVector>(parts))
{
}

Vector::Vector(const Epetra_BlockMap &map, const SmallVector &values)
    : Vector(map, is_real(values) ? 1 : 2)
{
  for (int i = 0; i < local_size(); ++i)
    if (const auto index = static_cast<std::size_t>(map.GID(i)); index < values.size())
      set(i, values[index]);
}

void Vector::set(int i, Complex value)
{
  part(0)[i] = value.real();
  if (n_parts() == 2)
    part(1)[i] = value.imag();
}

Vector Vector::only_part(int p) const
{
  Vector result(map());
  if (p < n_parts())
    std::copy_n(part(p), local_size(), result.part(0));
  return result;
}

void Vector::make_complex()
{
  if (n_parts() == 2)
    return;
  Vector wider(map(), 2);
  std::copy_n(part(0), local_size(), wider.part(0));
  *this = std::move(wider);
}

void Vector::add(Complex factor, const Epetra_MultiVector &other)
{
  if (factor == 0.0)
    return;
  if (factor.imag() != 0 || other.NumVectors() == 2)
    make_complex();
  for (int q = 0; q < other.NumVectors(); ++q, factor *= Complex(0, 1))
    for (int p = 0; p < n_parts(); ++p)
      blas::add_multiple(local_size(), p == 0 ? factor.real() : factor.imag(), other[q], part(p));
}

void Vector::multiply_entries(const Vector &factors)
{
  for (int p = 0; p < n_parts(); ++p)
    std::transform(part(p), part(p) + local_size(), factors.part(0), part(p), std::multiplies<>());
}

void Vector::divide_entries(const Vector &divisors)
{
  for (int p = 0; p < n_parts(); ++p)
    std::transform(part(p), part(p) + local_size(), divisors.part(0), part(p), std::divides<>());
}

double Vector::norm() const
{
  double mine = 0;
  for (int p = 0; p < n_parts(); ++p)
    mine = std::hypot(mine, blas::norm(local_size(), part(p)));
  if (std::isnan(mine))
    mine = std::numeric_limits<double>::infinity();
  if (map().Comm().NumProc() == 1)
    return mine;

  const Communicator communicator = communicator_of(map());
  const double largest = communicator.max(mine);
  if (largest == 0 || std::isinf(largest))
    return largest;
  return largest * std::sqrt(communicator.sum(std::pow(mine / largest, 2)));
}

double Vector::local_norm_squared() const
{
  double sum = 0;
  for (int p = 0; p < n_parts(); ++p)
    sum += blas::dot(local_size(), part(p), part(p));
  return sum;
}

SmallVector Vector::gather() const
{
  SmallVector all(map().NumGlobalElements());
  for (int i = 0; i < local_size(); ++i)
    all[map().GID(i)] = (*this)[i];
  if (map().Comm().NumProc() > 1)
    communicator_of(map()).sum(all);
  return all;
}

Vector random_vector(const Epetra_BlockMap &map, std::uint64_t seed)
{
  // A number that is uniform in [-1/2, 1/2) has the variance 1/12.
  const double scale = std::sqrt(6.0 / map.NumGlobalElements());
  Vector v = Vector::unset(map, 2);
  for (int p = 0; p < 2; ++p)
    for (int i = 0; i < v.local_size(); ++i)
      v.part(p)[i] =
          scale * (random_fraction(2 * std::uint64_t(map.GID(i) + (seed << 32)) + p) - 0.5);
  return v;
}

Complex local_inner_product(const Vector &a, const Epetra_MultiVector &b)
{
  Complex sum = 0;
  for (int p = 0; p < a.n_parts(); ++p)
    for (int q = 0; q < b.NumVectors(); ++q)
      sum += (p == q ? 1 : Complex(0, q - p)) * blas::dot(a.local_size(), a.part(p), b[q]);
  return sum;
}

Complex inner_product(const Vector &a, const Vector &b)
{
  SmallVector sum{local_inner_product(a, b.trilinos())};
  communicator_of(a.map()).sum(sum);
  return sum.front();
}

std::vector<const Vector *> pointers_to(const std::vector<Vector> &vectors)
{
  std::vector<const Vector *> pointers;
  pointers.reserve(vectors.size());
  for (const Vector &v : vectors)
    pointers.push_back(&v);
  return pointers;
}

Vector weighted(Vector v, const Weights &weights)
{
  if (weights)
    v.multiply_entries(*weights);
  return v;
}
} // namespace infgmres
