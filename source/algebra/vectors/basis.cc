#include "algebra/vectors/basis.h"

#include "algebra/vectors/gram_schmidt.h"
#include "algebra/vectors/maps.h"
#include "algebra/vectors/sketched_basis.h"
#include "algebra/vectors/tall_products.h"
#include "base/process/machine.h"

#include <algorithm>
#include <limits>
#include <utility>

namespace infgmres
{
namespace
{
constexpr int panel_width = 16;

/// With the panel width, 256 kB: it stays in cache, yet each column is long enough to prefetch.
constexpr int block_height = 2048;

constexpr double epsilon = std::numeric_limits<double>::epsilon();

SmallVector summed_with_square(SmallVector local_products, const Vector &v)
{
  local_products.emplace_back(v.local_norm_squared());
  communicator_of(v.map()).sum(local_products);
  return local_products;
}
} // namespace

/// Each column starts on a cache line, and an odd number of those keeps the columns in different
/// sets.
int Basis::stride() const
{
  constexpr int line = 8;
  return ((rows.NumMyPoints() + line - 1) / line | 1) * line;
}

double *Basis::real_column(int c) const
{
  return panels[c / panel_width].get() + std::ptrdiff_t(stride()) * (c % panel_width);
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

  /// The product of a term that lives on a part of the domain is zero in most rows.
  std::vector<TallProduct> tasks_for(int row, int n_rows)
  {
    std::vector<TallProduct> tasks;
    for (std::size_t q = 0; q < vectors.size(); ++q)
      for (int p = 0; p < vectors[q]->n_parts(); ++p)
        if (const double *entries = vectors[q]->part(p) + row;
            std::any_of(entries, entries + n_rows, [](double entry) { return entry != 0; }))
          tasks.push_back({entries, sums[2 * q + p].data()});
    return tasks;
  }

  static void take(const ColumnBlock &panel, std::vector<TallProduct> &tasks)
  {
    add_transposed_tall_products(panel, tasks);
    for (TallProduct &task : tasks)
      task.result += panel.n_columns;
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
      if (!gives_real(Z, *y))
        v->make_complex();
      add_update(Z, *y, v->part(0), v->n_parts() == 2 ? v->part(1) : nullptr);
    }
  }

  /// For the last column of @p Z itself.
  Combinations(const Basis &Z, const SmallVector &y)
  {
    if (const std::size_t last = y.size(); last > 0)
      add_update(Z, y, Z.real_column(Z.starts[last]),
                 Z.is_complex(last) ? Z.real_column(Z.starts[last] + 1) : nullptr);
  }

  static bool gives_real(const Basis &Z, const SmallVector &y)
  {
    for (std::size_t k = 0; k < y.size(); ++k)
      if (y[k].imag() != 0 || (y[k].real() != 0 && Z.is_complex(k)))
        return false;
    return true;
  }

  int n_columns() const { return n_used; }

  std::vector<TallProduct> tasks_for(int row, int /*n_rows*/) const
  {
    std::vector<TallProduct> tasks;
    for (const auto &[coefficients, target] : real_updates)
      tasks.push_back({coefficients.data(), target + row});
    return tasks;
  }

  static void take(const ColumnBlock &panel, std::vector<TallProduct> &tasks)
  {
    add_tall_products(panel, tasks);
    for (TallProduct &task : tasks)
      task.operand += panel.n_columns;
  }

private:
  void add_update(const Basis &Z, const SmallVector &y, double *real_part, double *imaginary_part)
  {
    std::vector<double> real(Z.starts.back());
    std::vector<double> imaginary(Z.starts.back());
    for (std::size_t k = 0; k < y.size(); ++k)
    {
      real[Z.starts[k]] = y[k].real();
      imaginary[Z.starts[k]] = y[k].imag();
      if (Z.is_complex(k))
      {
        real[Z.starts[k] + 1] = -y[k].imag();
        imaginary[Z.starts[k] + 1] = y[k].real();
      }
    }
    n_used = std::max(n_used, Z.starts[y.size()]);
    if (!gives_real(Z, y))
      real_updates.emplace_back(std::move(imaginary), imaginary_part);
    real_updates.emplace_back(std::move(real), real_part);
  }

  std::vector<std::pair<std::vector<double>, double *>> real_updates;
  int n_used = 0;
};

template <typename... Readers>
void Basis::read(Readers &&...readers) const
{
  const int n_rows = rows.NumMyPoints();
  const Combinations corrector(*this, std::exchange(last_correction, {}));
  for (int row = 0; row < n_rows; row += block_height)
  {
    // The last column is corrected along with the first reader, which comes to it last.
    const int height = std::min(block_height, n_rows - row);
    std::vector<TallProduct> corrections = corrector.tasks_for(row, height);
    int n_passed = 0;
    const auto panel = [&](int column, int end) -> ColumnBlock {
      return {height, std::min(panel_width, end - column), real_column(column) + row, stride()};
    };
    const auto correct_up_to = [&](int end)
    {
      for (; n_passed < std::min(end, corrector.n_columns()); n_passed += panel_width)
        Combinations::take(panel(n_passed, corrector.n_columns()), corrections);
    };
    [[maybe_unused]] const auto serve = [&](auto &reader)
    {
      std::vector<TallProduct> tasks = reader.tasks_for(row, height);
      for (int column = 0; column < reader.n_columns(); column += panel_width)
      {
        correct_up_to(column + panel_width);
        reader.take(panel(column, reader.n_columns()), tasks);
      }
    };
    (serve(readers), ...);
    correct_up_to(corrector.n_columns());
  }
}

void Basis::append(const Vector &column)
{
  read();
  const int first = starts.back();
  for (int p = 0; p < column.n_parts(); ++p)
  {
    if ((first + p) % panel_width == 0)
      panels.push_back(allocate_long_array(std::size_t(panel_width) * stride()));
    std::copy_n(column.part(p), column.local_size(), real_column(first + p));
  }
  starts.push_back(first + column.n_parts());
}

Vector Basis::column(std::size_t k) const
{
  read();
  Vector result = Vector::unset(rows, is_complex(k) ? 2 : 1);
  for (int p = 0; p < result.n_parts(); ++p)
    std::copy_n(real_column(starts[k] + p), result.local_size(), result.part(p));
  return result;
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
  for (const SmallVector &y : ys)
    results.emplace_back(rows, Combinations::gives_real(*this, y) ? 1 : 2);
  add_combinations(ys, results);
  return results;
}

double Basis::length_of(const Vector &v) const
{
  if (!inner_weights)
    return v.norm();
  Vector roots = *inner_weights;
  for (int i = 0; i < roots.local_size(); ++i)
    roots.part(0)[i] = std::sqrt(roots.part(0)[i]);
  Vector scaled = v;
  scaled.multiply_entries(roots);
  return scaled.norm();
}

void Basis::absorb_by_sketch()
{
  sketched = std::make_shared<SketchedBasis>(rows);
}

SmallVector Basis::absorb_sketched(Vector v)
{
  // The sketch of a column is taken once it is complete, since much has cancelled in it.
  while (sketched->size() < size())
    sketched->append(column(sketched->size()));
  SmallVector coordinates = sketched->split(v);
  const double remainder = coordinates.back().real();
  SmallVector correction(coordinates.size() - 1);
  std::transform(coordinates.begin(), coordinates.end() - 1, correction.begin(), std::negate<>());
  if (std::isnormal(remainder) && remainder > epsilon * norm(coordinates))
    append_corrected(std::move(v), correction, remainder);
  else
    coordinates.pop_back();
  return coordinates;
}

void Basis::append_corrected(Vector v, const SmallVector &correction, double length)
{
  if (!Combinations::gives_real(*this, correction))
    v.make_complex();
  v.scale(1 / length);
  append(v);
  for (const Complex entry : correction)
    last_correction.push_back(entry / length);
}

SmallVector Basis::absorb_beyond(double negligible, Vector v)
{
  const double length = length_of(v);
  if (length < std::numeric_limits<double>::min())
    return SmallVector(size());
  v.scale(1 / length);

  // Each correction waits for the next products, so that the two share a reading of Z.
  SmallVector correction;
  const auto plain_products = [&]
  {
    const Combinations corrector(*this, {{&correction, &v}});
    Products products(*this, {&v}, size());
    read(corrector, products);
    return summed_with_square(products.result(), v);
  };
  const auto weighted_products = [&]
  {
    add_combination(correction, v);
    SmallVector products = products_and_square(weighted(v, inner_weights));
    products.back() = std::pow(length_of(v), 2);
    return products;
  };
  auto [coordinates, remainder] =
      gram_schmidt([&] { return inner_weights ? weighted_products() : plain_products(); },
                   [&](const SmallVector &y) { correction = y; });
  if (remainder > negligible)
  {
    append_corrected(std::move(v), correction, remainder);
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

std::size_t Basis::capacity() const
{
  return sketched ? SketchedBasis::most_columns : std::numeric_limits<std::size_t>::max();
}
} // namespace infgmres
