#include "algebra/basis.h"

#include "algebra/blas.h"
#include "algebra/gram_schmidt.h"
#include "algebra/maps.h"
#include "base/machine.h"

#include <algorithm>
#include <limits>

namespace infgmres
{
namespace
{
constexpr int panel_width = 16;

/// With the panel width, 256 kB: it stays in cache, yet each column is long enough to prefetch.
constexpr int block_height = 2048;

/// Some rows of some real columns.
struct Block
{
  int row;
  int n_rows;
  int column;
  int n_columns;
  const double *entries;
  int stride;
};

SmallVector summed_with_square(SmallVector local_products, const Vector &v)
{
  local_products.emplace_back(v.local_norm_squared());
  communicator_of(v.map()).sum(local_products);
  return local_products;
}
} // namespace

double *Basis::real_column(int c) const
{
  return (*panels[c / panel_width])[c % panel_width];
}

void Basis::append(const Vector &column)
{
  const int first = starts.back();
  for (int p = 0; p < column.n_parts(); ++p)
  {
    if ((first + p) % panel_width == 0) // Left unset, unused columns take no memory.
    {
      panels.push_back(std::make_unique<Epetra_MultiVector>(rows, panel_width, false));
      prefer_huge_pages(panels.back()->Values(), sizeof(double) * panel_width * rows.NumMyPoints());
    }
    std::copy_n(column.part(p), column.local_size(), real_column(first + p));
  }
  starts.push_back(first + column.n_parts());
}

Vector Basis::column(std::size_t k) const
{
  Vector result = Vector::unset(rows, is_complex(k) ? 2 : 1);
  for (int p = 0; p < result.n_parts(); ++p)
    std::copy_n(real_column(starts[k] + p), result.local_size(), result.part(p));
  return result;
}

/// Sums this rank's share of Zᴴ v for some vectors, over the first @p count columns.
class Basis::Products
{
public:
  Products(const Basis &Z, std::vector<const Vector *> vectors, std::size_t count)
      : Z(Z), vectors(std::move(vectors)), count(count),
        sums(2 * this->vectors.size(), std::vector<double>(n_columns()))
  {
  }

  int n_columns() const { return Z.starts[count]; }

  void take(const Block &block)
  {
    for (std::size_t q = 0; q < vectors.size(); ++q)
      for (int p = 0; p < vectors[q]->n_parts(); ++p)
        blas::add_transposed_product(block.n_rows, block.n_columns, block.entries, block.stride,
                                     vectors[q]->part(p) + block.row,
                                     &sums[2 * q + p][block.column]);
  }

  /// Those of one vector after the other.
  SmallVector result() const
  {
    SmallVector all;
    all.reserve(vectors.size() * count + 1);
    for (std::size_t q = 0; q < vectors.size(); ++q)
    {
      const auto product = [&](int c) { return Complex(sums[2 * q][c], sums[2 * q + 1][c]); };
      for (std::size_t k = 0; k < count; ++k)
        all.push_back(product(Z.starts[k]) -
                      (Z.is_complex(k) ? Complex(0, 1) * product(Z.starts[k] + 1) : 0));
    }
    return all;
  }

private:
  const Basis &Z;
  std::vector<const Vector *> vectors;
  std::size_t count;
  std::vector<std::vector<double>> sums;
};

/// Does v += Z y for some y and v. Each part of each v gains a real combination of the real
/// columns.
class Basis::Combinations
{
public:
  Combinations(const Basis &Z, const std::vector<std::pair<const SmallVector *, Vector *>> &updates)
  {
    for (const auto &[y, v] : updates)
    {
      std::vector<double> real(Z.starts.back());
      std::vector<double> imaginary(Z.starts.back());
      for (std::size_t k = 0; k < y->size(); ++k)
      {
        real[Z.starts[k]] = (*y)[k].real();
        imaginary[Z.starts[k]] = (*y)[k].imag();
        if (Z.is_complex(k))
        {
          real[Z.starts[k] + 1] = -(*y)[k].imag();
          imaginary[Z.starts[k] + 1] = (*y)[k].real();
        }
      }
      n_used = std::max(n_used, Z.starts[y->size()]);
      if (std::any_of(imaginary.begin(), imaginary.end(), [](double c) { return c != 0; }))
      {
        v->make_complex();
        real_updates.emplace_back(std::move(imaginary), v->part(1));
      }
      real_updates.emplace_back(std::move(real), v->part(0));
    }
  }

  int n_columns() const { return n_used; }

  void take(const Block &block) const
  {
    for (const auto &[coefficients, target] : real_updates)
      blas::add_product(block.n_rows, block.n_columns, block.entries, block.stride,
                        &coefficients[block.column], target + block.row);
  }

private:
  std::vector<std::pair<std::vector<double>, double *>> real_updates;
  int n_used = 0;
};

template <typename... Readers>
void Basis::read(Readers &&...readers) const
{
  const int n_rows = rows.NumMyPoints();
  for (int row = 0; row < n_rows; row += block_height)
  {
    const auto serve = [&](auto &reader)
    {
      for (int column = 0; column < reader.n_columns(); column += panel_width)
        reader.take({row, std::min(block_height, n_rows - row), column,
                     std::min(panel_width, reader.n_columns() - column), real_column(column) + row,
                     n_rows});
    };
    (serve(readers), ...);
  }
}

SmallVector Basis::local_products(const Vector &v) const
{
  Products products(*this, {&v}, size());
  read(products);
  return products.result();
}

std::vector<SmallVector> Basis::products(const std::vector<const Vector *> &vectors,
                                         std::size_t count) const
{
  Products products(*this, vectors, count);
  read(products);
  SmallVector all = products.result();
  communicator_of(rows).sum(all);
  std::vector<SmallVector> result;
  for (std::size_t q = 0; q < vectors.size(); ++q)
    result.emplace_back(all.data() + q * count, all.data() + (q + 1) * count);
  return result;
}

SmallVector Basis::products_and_square(const Vector &v) const
{
  return summed_with_square(local_products(v), v);
}

void Basis::add_combination(const SmallVector &y, Vector &v) const
{
  read(Combinations(*this, {{&y, &v}}));
}

Vector Basis::combination(const SmallVector &y) const
{
  Vector result(rows);
  add_combination(y, result);
  return result;
}

void Basis::add_combinations(const std::vector<SmallVector> &ys, std::vector<Vector> &vs) const
{
  std::vector<std::pair<const SmallVector *, Vector *>> updates;
  updates.reserve(ys.size());
  for (std::size_t k = 0; k < ys.size(); ++k)
    updates.emplace_back(&ys[k], &vs[k]);
  read(Combinations(*this, updates));
}

std::vector<Vector> Basis::combinations(const std::vector<SmallVector> &ys) const
{
  std::vector<Vector> results;
  results.reserve(ys.size());
  while (results.size() < ys.size())
    results.emplace_back(rows);
  add_combinations(ys, results);
  return results;
}

SmallVector Basis::absorb(Vector v)
{
  const double length = v.norm();
  if (length < std::numeric_limits<double>::min())
    return SmallVector(size());
  v.scale(1 / length);

  // Each correction waits for the next products, so that the two share a reading of Z.
  SmallVector correction;
  auto [coordinates, remainder] = gram_schmidt(
      [&]
      {
        const Combinations corrector(*this, {{&correction, &v}});
        Products products(*this, {&v}, size());
        read(corrector, products);
        return summed_with_square(products.result(), v);
      },
      [&](const SmallVector &y) { correction = y; });
  if (remainder > std::numeric_limits<double>::epsilon())
  {
    add_combination(correction, v);
    v.scale(1 / remainder);
    append(v);
    coordinates.emplace_back(remainder);
  }
  for (Complex &coordinate : coordinates)
    coordinate *= length;
  return coordinates;
}

std::size_t Basis::local_memory() const
{
  return sizeof(double) * starts.back() * rows.NumMyPoints();
}
} // namespace infgmres
