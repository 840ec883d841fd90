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

/// With the panel width, 64 kB: it stays in cache, and is too small for BLAS to wake its threads.
constexpr int block_height = 512;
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
  Vector result(rows, is_complex(k) ? 2 : 1);
  for (int p = 0; p < result.n_parts(); ++p)
    std::copy_n(real_column(starts[k] + p), result.local_size(), result.part(p));
  return result;
}

template <typename Visit>
void Basis::for_each_block(int n_columns, const Visit &visit) const
{
  const int n_rows = rows.NumMyPoints();
  for (int row = 0; row < n_rows; row += block_height)
    for (int column = 0; column < n_columns; column += panel_width)
      visit(row, std::min(block_height, n_rows - row), column,
            std::min(panel_width, n_columns - column), real_column(column) + row);
}

SmallVector Basis::local_products(const std::vector<const Vector *> &vectors,
                                  std::size_t count) const
{
  std::vector<std::vector<double>> real_products(2 * vectors.size(),
                                                 std::vector<double>(starts[count]));
  for_each_block(starts[count],
                 [&](int row, int n_rows, int column, int n_columns, const double *block)
                 {
                   for (std::size_t q = 0; q < vectors.size(); ++q)
                     for (int p = 0; p < vectors[q]->n_parts(); ++p)
                       blas::add_transposed_product(n_rows, n_columns, block, rows.NumMyPoints(),
                                                    vectors[q]->part(p) + row,
                                                    &real_products[2 * q + p][column]);
                 });

  SmallVector result;
  result.reserve(vectors.size() * count + 1);
  for (std::size_t q = 0; q < vectors.size(); ++q)
  {
    const auto product = [&](int c)
    { return Complex(real_products[2 * q][c], real_products[2 * q + 1][c]); };
    for (std::size_t k = 0; k < count; ++k)
      result.push_back(product(starts[k]) -
                       (is_complex(k) ? Complex(0, 1) * product(starts[k] + 1) : 0));
  }
  return result;
}

std::vector<SmallVector> Basis::products(const std::vector<const Vector *> &vectors,
                                         std::size_t count) const
{
  SmallVector all = local_products(vectors, count);
  communicator_of(rows).sum(all);
  std::vector<SmallVector> result;
  for (std::size_t q = 0; q < vectors.size(); ++q)
    result.emplace_back(all.data() + q * count, all.data() + (q + 1) * count);
  return result;
}

SmallVector Basis::products_and_square(const Vector &v) const
{
  SmallVector products = local_products(v);
  products.emplace_back(v.local_norm_squared());
  communicator_of(rows).sum(products);
  return products;
}

void Basis::add_combinations(const std::vector<Update> &updates) const
{
  // Each part of each result is a real combination of the real columns.
  std::vector<std::pair<std::vector<double>, double *>> real_updates;
  int n_used = 0;
  for (const auto &[y, v] : updates)
  {
    std::vector<double> real(starts.back());
    std::vector<double> imaginary(starts.back());
    for (std::size_t k = 0; k < y->size(); ++k)
    {
      real[starts[k]] = (*y)[k].real();
      imaginary[starts[k]] = (*y)[k].imag();
      if (is_complex(k))
      {
        real[starts[k] + 1] = -(*y)[k].imag();
        imaginary[starts[k] + 1] = (*y)[k].real();
      }
    }
    n_used = std::max(n_used, starts[y->size()]);
    if (std::any_of(imaginary.begin(), imaginary.end(), [](double c) { return c != 0; }))
    {
      v->make_complex();
      real_updates.emplace_back(std::move(imaginary), v->part(1));
    }
    real_updates.emplace_back(std::move(real), v->part(0));
  }

  for_each_block(n_used,
                 [&](int row, int n_rows, int column, int n_columns, const double *block)
                 {
                   for (const auto &[coefficients, target] : real_updates)
                     blas::add_product(n_rows, n_columns, block, rows.NumMyPoints(),
                                       &coefficients[column], target + row);
                 });
}

void Basis::add_combination(const SmallVector &y, Vector &v) const
{
  add_combinations({{&y, &v}});
}

Vector Basis::combination(const SmallVector &y) const
{
  Vector result(rows);
  add_combination(y, result);
  return result;
}

void Basis::add_combinations(const std::vector<SmallVector> &ys, std::vector<Vector> &vs) const
{
  std::vector<Update> updates;
  updates.reserve(ys.size());
  for (std::size_t k = 0; k < ys.size(); ++k)
    updates.emplace_back(&ys[k], &vs[k]);
  add_combinations(updates);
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
  auto [coordinates, remainder] = gram_schmidt(
      [&] { return products_and_square(v); }, [&](const SmallVector &y) { add_combination(y, v); });
  if (remainder > std::numeric_limits<double>::epsilon())
  {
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
