#include "algebra/scaling.h"

#include "algebra/maps.h"
#include "algebra/sparse.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

namespace infgmres
{
namespace
{
/// Scales that differ by no more than this are as good as equal. The rows of one finite element do.
constexpr double harmless_spread = 64;

/// A projection bears more than a norm does, and gains by keeping the symmetry of A.
constexpr double harmless_test_spread = 1024;

/// No scale of an unknown is beyond 2 to this power, or its inverse, so that squares stay finite.
constexpr int widest_exponent = 200;

template <typename Function>
Vector transformed(Vector v, const Function &function)
{
  std::transform(v.part(0), v.part(0) + v.local_size(), v.part(0), function);
  return v;
}

Vector or_ones(const Weights &weights, const Epetra_BlockMap &map)
{
  return weights ? *weights : transformed(Vector(map), [](double) { return 1.0; });
}

/// An empty row or column keeps the scale 1.
Vector reciprocals(Vector v)
{
  return transformed(std::move(v), [](double size) { return std::isnormal(size) ? 1 / size : 1; });
}

/// The smallest and the largest entry.
std::pair<double, double> range_of(const Vector &v)
{
  std::pair<double, double> range;
  v.trilinos().MinValue(&range.first);
  v.trilinos().MaxValue(&range.second);
  return range;
}

double spread_of(const Vector &v)
{
  const auto [low, high] = range_of(v);
  return high / low;
}

/// Rounded to powers of two around 1; or null, if the entries are as good as equal.
Weights as_weights(Vector v, int widest = std::numeric_limits<double>::max_exponent / 2)
{
  const auto [low, high] = range_of(v);
  if (high <= harmless_spread * low)
    return nullptr;
  const int middle = (std::ilogb(low) + std::ilogb(high)) / 2;
  return std::make_shared<Vector>(transformed(
      std::move(v), [&](double scale)
      { return std::ldexp(1.0, std::clamp(std::ilogb(scale) - middle, -widest, widest)); }));
}

/// With the given scales of the unknowns, and the rows that go with them.
Scaling with_columns(Vector columns, const System &system, const std::vector<double> &magnitudes)
{
  const Weights weights = as_weights(std::move(columns), widest_exponent);
  return {as_weights(
              reciprocals(system.multiply_magnitudes(magnitudes, or_ones(weights, system.rows())))),
          weights};
}

/**
 * For each entry of @p x, the factor by which its group stands above that of the lower quartile.
 * Nothing, if no group does.
 */
std::optional<Vector> heights_of_groups(const Vector &x)
{
  // A solution that decays along a mesh leaves no gap of four decades.
  constexpr int least_gap = 13;
  constexpr int lowest = std::numeric_limits<double>::min_exponent - 1;
  constexpr int n_binades = std::numeric_limits<double>::max_exponent - lowest;
  const auto binade_of = [&](int i)
  {
    const double size = std::max(std::abs(x[i].real()), std::abs(x[i].imag()));
    return std::isnormal(size) ? std::ilogb(size) - lowest : -1;
  };

  std::vector<double> counts(n_binades);
  for (int i = 0; i < x.local_size(); ++i)
    if (const int binade = binade_of(i); binade >= 0)
      ++counts[binade];
  communicator_of(x.map()).sum(counts);

  int quartile = 0;
  for (double left = std::accumulate(counts.begin(), counts.end(), 0.0) / 4;
       (left -= counts[quartile]) > 0;)
    ++quartile;
  std::vector<int> tops;
  for (int binade = quartile; binade < n_binades; ++binade)
    if (counts[binade] > 0)
      (tops.empty() || binade > tops.back() + least_gap ? tops.emplace_back() : tops.back()) =
          binade;
  if (tops.size() < 2)
    return std::nullopt;

  Vector heights(x.map());
  for (int i = 0; i < x.local_size(); ++i)
    heights.set(i,
                std::ldexp(1.0, std::min(*std::lower_bound(tops.begin(), tops.end(), binade_of(i)) -
                                             tops.front(),
                                         widest_exponent)));
  return heights;
}
} // namespace

double Scaling::norm_of(Vector x) const
{
  if (columns)
    x.divide_entries(*columns);
  return x.norm();
}

Weights Scaling::inner_product() const
{
  return columns ? std::make_shared<Vector>(
                       transformed(*columns, [](double scale) { return 1 / (scale * scale); }))
                 : nullptr;
}

SplitForm::Matrix test_matrix(const Scaling &scaling, const System &system,
                              const std::vector<double> &magnitudes)
{
  const Epetra_Map &rows = system.rows();
  double n_diagonals = 0;
  for (int i = 0; i < rows.NumMyElements(); ++i)
    n_diagonals += system.sparse_part().has_diagonal(i) ? 1 : 0;
  const bool is_shuffled = !system.is_symmetric() &&
                           2 * system.communicator().sum(n_diagonals) < rows.NumGlobalElements();
  if (!is_shuffled && !scaling.rows && !scaling.columns)
    return nullptr;

  const Vector r = or_ones(scaling.rows, rows);
  const Vector c = or_ones(scaling.columns, rows);
  Vector ratios = r;
  ratios.divide_entries(c);
  if (!is_shuffled && spread_of(ratios) <= harmless_test_spread)
    return nullptr;
  std::vector<Entry> entries(rows.NumMyElements());
  for (int i = 0; i < rows.NumMyElements(); ++i)
    entries[i] = {rows.GID(i), rows.GID(i), ratios[i].real()};

  // A shuffled equation belongs to the unknown of its largest entry.
  std::vector<double> largest(entries.size());
  for (std::size_t j = 0; is_shuffled && j < magnitudes.size(); ++j)
    if (!system.terms()[j].right_factor)
    {
      const Epetra_CrsMatrix &matrix = *system.terms()[j].matrix;
      const Vector scales = on_columns(matrix, c);
      for (int i = 0; i < rows.NumMyElements(); ++i)
      {
        const Row row(matrix, i);
        for (int k = 0; k < row.size; ++k)
        {
          const double scale = scales[row.columns[k]].real();
          if (const double size = magnitudes[j] * std::abs(row.values[k]) * scale;
              size > largest[i])
          {
            largest[i] = size;
            entries[i] = {rows.GID(i), matrix.GCID(row.columns[k]), r[i].real() / scale};
          }
        }
      }
    }
  return make_matrix(rows, rows, std::move(entries));
}

/**
 * Sinkhorn's iteration. It starts with the rows, since a penalty is a scaled row, and leaves the
 * unknowns in the user's units if those will do.
 */
Scaling equilibrate(const System &system, const std::vector<double> &magnitudes)
{
  constexpr double balanced_spread = 1.5;
  // Thirty decades can take hundreds of sweeps. A large matrix gets fewer, and a rougher balance.
  constexpr double most_entries_read = 3e7;
  const int most_sweeps =
      static_cast<int>(std::clamp(most_entries_read / system.n_entries(), 20.0, 500.0));

  Vector columns = or_ones(nullptr, system.rows());
  for (int sweep = 0; sweep < most_sweeps; ++sweep)
  {
    Vector rows = reciprocals(system.multiply_magnitudes(magnitudes, columns));
    Vector next = reciprocals(system.multiply_magnitudes_transposed(magnitudes, rows));
    if (sweep == 0 && spread_of(next) <= harmless_spread)
      return {as_weights(std::move(rows)), nullptr};

    Vector change = reciprocals(std::exchange(columns, std::move(next)));
    change.multiply_entries(columns);
    if (spread_of(change) <= balanced_spread)
      break;
  }
  return with_columns(std::move(columns), system, magnitudes);
}

std::optional<Scaling> level(const Scaling &scaling, const System &system,
                             const std::vector<double> &magnitudes, const SmallVector &f,
                             const std::vector<Vector> &loads, const std::vector<Vector> &solutions)
{
  std::optional<Vector> heights;
  std::size_t witness = 0;
  for (std::size_t s = 0; s < solutions.size(); ++s)
  {
    std::optional<Vector> scaled;
    if (scaling.columns)
      scaled.emplace(solutions[s]).divide_entries(*scaling.columns);
    if (const std::optional<Vector> own = heights_of_groups(scaled ? *scaled : solutions[s]))
    {
      if (!heights)
        heights = own;
      for (int i = 0; i < own->local_size(); ++i)
        heights->set(i, std::max((*heights)[i].real(), (*own)[i].real()));
      witness = s;
    }
  }
  if (!heights)
    return std::nullopt;
  const Scaling levelled = with_columns(weighted(*heights, scaling.columns), system, magnitudes);

  // The lowest group may be rounding errors, of unknowns that are constrained to 0. Then no
  // solution meets their equations on that scale.
  constexpr double largest_backward_error = 1e-6;
  const Vector &x = solutions[witness];
  const double residual = weighted(system.residual(f, x, loads[witness]), levelled.rows).norm();
  const double terms = weighted(system.multiply_magnitudes(magnitudes, x), levelled.rows).norm();
  return residual <= largest_backward_error * terms ? std::optional(levelled) : std::nullopt;
}
} // namespace infgmres
