#include "algebra/scaling.h"

#include "algebra/matrices/sparse.h"
#include "algebra/vectors/hash.h"
#include "algebra/vectors/maps.h"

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

/// Up to this, the scales may be the units of one physics, and equilibration can be trusted.
constexpr double ordinary_spread = 1e6;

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

/// C⁻¹ x
Vector scaled_by(const Scaling &scaling, Vector x)
{
  if (scaling.columns)
    x.divide_entries(*scaling.columns);
  return x;
}

/// How many entries of a vector have each binary exponent. Zeros are left out.
class Histogram
{
public:
  explicit Histogram(const Vector &x) : counts(std::numeric_limits<double>::max_exponent - lowest)
  {
    for (int i = 0; i < x.local_size(); ++i)
      if (const std::optional<int> exponent = exponent_of(x[i]))
        ++counts[*exponent - lowest];
    communicator_of(x.map()).sum(counts);
  }

  static std::optional<int> exponent_of(Complex z)
  {
    const double size = std::max(std::abs(z.real()), std::abs(z.imag()));
    return std::isnormal(size) ? std::optional(std::ilogb(size)) : std::nullopt;
  }

  int quantile(double share) const
  {
    int bin = 0;
    for (double left = share * std::accumulate(counts.begin(), counts.end(), 0.0);
         (left -= counts[bin]) > 0;)
      ++bin;
    return bin + lowest;
  }

  /// The largest exponent in each group, from that of the lower quartile up.
  std::vector<int> tops_of_groups() const
  {
    // A solution that decays along a mesh leaves no gap of three decades.
    constexpr int least_gap = 10;
    std::vector<int> tops;
    for (int exponent = quantile(0.25); exponent < std::numeric_limits<double>::max_exponent;
         ++exponent)
      if (counts[exponent - lowest] > 0)
        (tops.empty() || exponent > tops.back() + least_gap ? tops.emplace_back() : tops.back()) =
            exponent;
    return tops;
  }

private:
  static constexpr int lowest = std::numeric_limits<double>::min_exponent - 1;
  std::vector<double> counts;
};

/// For each entry, the most that its group stands above the lowest in any of the @p vectors.
/// Nothing, if each is one group.
std::optional<Vector> heights_of_groups(const std::vector<const Vector *> &vectors)
{
  std::optional<Vector> heights;
  for (const Vector *x : vectors)
    if (const std::vector<int> tops = Histogram(*x).tops_of_groups(); tops.size() > 1)
    {
      if (!heights)
        heights = or_ones(nullptr, x->map());
      for (int i = 0; i < x->local_size(); ++i)
        if (const std::optional<int> exponent = Histogram::exponent_of((*x)[i]))
        {
          const int height = *std::lower_bound(tops.begin(), tops.end(), *exponent) - tops.front();
          heights->set(i, std::max((*heights)[i].real(),
                                   std::ldexp(1.0, std::min(height, widest_exponent))));
        }
    }
  return heights;
}

/// For each entry, its largest size in the @p vectors, once those are scaled to match in the
/// median.
Vector envelope_of(const std::vector<const Vector *> &vectors)
{
  Vector envelope(vectors.front()->map());
  for (const Vector *x : vectors)
  {
    Vector ratios = *x;
    if (envelope.norm() > 0)
      ratios.divide_entries(envelope);
    const int median = Histogram(ratios.norm() > 0 ? ratios : *x).quantile(0.5);
    for (int i = 0; i < x->local_size(); ++i)
      if (const std::optional<int> exponent = Histogram::exponent_of((*x)[i]))
        envelope.set(i, std::max(envelope[i].real(),
                                 std::ldexp(1.0, std::clamp(*exponent - median, -widest_exponent,
                                                            widest_exponent))));
  }
  return transformed(std::move(envelope), [](double size) { return size > 0 ? size : 1; });
}

/// For each x, how it answers when its equations are off by as much as their terms: A⁻¹ |A| |x|,
/// with random phases.
std::vector<Vector> responses_to_noise(const std::vector<Vector> &vectors, const System &system,
                                       const std::vector<double> &magnitudes,
                                       Factorization &factors)
{
  std::vector<Vector> noises;
  for (const Vector &x : vectors)
  {
    const Vector terms = system.multiply_magnitudes(magnitudes, x);
    Vector &noise = noises.emplace_back(x.map(), 2);
    for (int i = 0; i < x.local_size(); ++i)
      noise.set(i, terms[i] * random_complex(x.map().GID(i)));
  }
  return factors.solve(std::move(noises));
}

/**
 * Raise the entries of the @p vectors that are small only since larger terms cancel, as those of a
 * component that vanishes by symmetry are, to the size of what drives them. That is their response
 * to noise, less what the condition of A adds to it, which a second response shows.
 */
std::vector<Vector> without_cancellation(std::vector<Vector> vectors, const System &system,
                                         const std::vector<double> &magnitudes,
                                         Factorization &factors)
{
  // The responses are random, and must leave the other entries alone.
  constexpr double least_share = 1.0 / 64;
  const std::vector<Vector> first = responses_to_noise(vectors, system, magnitudes, factors);
  const std::vector<Vector> second = responses_to_noise(first, system, magnitudes, factors);
  for (std::size_t s = 0; s < vectors.size(); ++s)
    for (int i = 0; i < vectors[s].local_size(); ++i)
      if (const double least =
              least_share * std::abs(first[s][i]) * std::abs(first[s][i] / second[s][i]);
          std::isnormal(least) && vectors[s][i] != 0.0 && least > std::abs(vectors[s][i]))
        vectors[s].set(i, least);
  return vectors;
}

/**
 * Whether the @p samples meet their equations on the scale of @p scaling. They do not if it takes
 * rounding errors, as of unknowns that are constrained to 0, for the sizes of things.
 */
bool is_met_by(const Samples &samples, const Scaling &scaling, const System &system,
               const std::vector<double> &magnitudes)
{
  constexpr double largest_backward_error = 1e-6;
  for (std::size_t s = 0; s < samples.solutions.size(); ++s)
  {
    const Vector &x = samples.solutions[s];
    if (!(weighted(system.residual(samples.f, x, samples.loads[s]), scaling.rows).norm() <=
          largest_backward_error *
              weighted(system.multiply_magnitudes(magnitudes, x), scaling.rows).norm()))
      return false;
  }
  return true;
}

double usual_row_scale(const Scaling &scaling)
{
  return std::ldexp(1.0, Histogram(*scaling.rows).quantile(0.5));
}

/// Whether a penalty holds each unknown at 0 in all of the @p solutions. The rows must be scaled.
std::vector<bool> held_unknowns(const Scaling &scaling, const std::vector<Vector> &solutions)
{
  const Vector &rows = *scaling.rows;
  const double usual = usual_row_scale(scaling);
  std::vector<bool> is_held(rows.local_size());
  for (int i = 0; i < rows.local_size(); ++i)
    is_held[i] = ordinary_spread * rows[i].real() < usual;
  for (const Vector &solution : solutions)
  {
    const Vector x = scaled_by(scaling, solution);
    const double size = x.norm();
    for (int i = 0; i < rows.local_size(); ++i)
      is_held[i] = is_held[i] && std::abs(x[i]) <= harmless_spread * size * rows[i].real() / usual;
  }
  return is_held;
}

/**
 * An unknown that a penalty holds at 0 is its reaction force over the penalty. Scaled as that
 * force, its equation is an ordinary one, which a projection tests like the others. Nothing, if
 * there is none.
 */
std::optional<Scaling> with_reactions(const Scaling &scaling, const std::vector<Vector> &solutions)
{
  if (!scaling.has_extreme_rows())
    return std::nullopt;
  Vector rows = *scaling.rows;
  Vector columns = or_ones(scaling.columns, rows.map());
  const double usual = usual_row_scale(scaling);
  const std::vector<bool> is_held = held_unknowns(scaling, solutions);
  if (!communicator_of(rows.map()).any(std::count(is_held.begin(), is_held.end(), true) > 0))
    return std::nullopt;
  for (int i = 0; i < rows.local_size(); ++i)
    if (is_held[i])
    {
      columns.set(i, std::max(columns[i].real() * rows[i].real() / usual,
                              std::ldexp(1.0, -widest_exponent)));
      rows.set(i, usual);
    }
  return Scaling{std::make_shared<Vector>(rows), std::make_shared<Vector>(columns)};
}
} // namespace

bool Scaling::has_extreme_rows() const
{
  return rows && spread_of(*rows) > ordinary_spread;
}

double Scaling::norm_of(Vector x) const
{
  return scaled_by(*this, std::move(x)).norm();
}

bool Scaling::can_be_shared_by(const std::vector<Vector> &solutions) const
{
  // Errors of one relative size in C⁻¹ x may be so many times larger in x.
  constexpr double most_amplification = 1e3;
  const auto suits = [&](const Vector &x)
  {
    const Vector scaled = scaled_by(*this, x);
    const double typical_size = columns->norm() / std::sqrt(x.map().NumGlobalElements());
    return Histogram(scaled).tops_of_groups().size() <= 1 &&
           !(typical_size * scaled.norm() > most_amplification * x.norm());
  };
  if (solutions.size() == 1)
    return true;
  // A penalty that one source moves cannot be held at 0 for another.
  if (has_extreme_rows())
    for (const Vector &x : solutions)
      if (communicator_of(x.map()).any(held_unknowns(*this, {x}) !=
                                       held_unknowns(*this, {solutions.front()})))
        return false;
  return !columns || std::all_of(solutions.begin(), solutions.end(), suits);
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
  if (!is_shuffled)
  {
    // Only the equations that stand out, as one with a penalty does, are tested differently. The
    // others keep their symmetry.
    const double usual = std::ldexp(1.0, Histogram(ratios).quantile(0.5));
    ratios = transformed(
        std::move(ratios), [&](double ratio)
        { return std::max(ratio / usual, usual / ratio) <= harmless_test_spread ? usual : ratio; });
    if (spread_of(ratios) == 1)
      return nullptr;
  }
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
  return make_matrix(rows, rows, entries);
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
                             const std::vector<double> &magnitudes, const Samples &samples)
{
  const bool has_unlike_units = scaling.columns && spread_of(*scaling.columns) > ordinary_spread;
  const auto is_one_group = [&](const Vector &x)
  { return Histogram(scaled_by(scaling, x)).tops_of_groups().size() <= 1; };
  if (!has_unlike_units &&
      std::all_of(samples.solutions.begin(), samples.solutions.end(), is_one_group))
    return with_reactions(scaling, samples.solutions);

  std::vector<Vector> solutions = samples.solutions;
  for (const bool is_refined : {false, true})
  {
    std::vector<Vector> scaled =
        samples.factors != nullptr
            ? without_cancellation(solutions, system, magnitudes, *samples.factors)
            : solutions;
    for (Vector &x : scaled)
      x = scaled_by(scaling, std::move(x));
    std::vector<Vector> candidates;
    std::optional<Vector> heights = heights_of_groups(pointers_to(scaled));
    if (heights || has_unlike_units)
      candidates.push_back(envelope_of(pointers_to(scaled)));
    if (heights)
      candidates.push_back(std::move(*heights));
    for (const Vector &sizes : candidates)
      if (Scaling levelled = with_columns(weighted(sizes, scaling.columns), system, magnitudes);
          is_met_by({samples.f, samples.loads, solutions}, levelled, system, magnitudes))
      {
        levelled.is_levelled = true;
        return levelled;
      }
    if (is_refined || candidates.empty() || samples.factors == nullptr)
      break;

    // Small entries may be real, and only spoilt by the solve. Refinement mends those.
    std::vector<Vector> corrections;
    for (std::size_t s = 0; s < solutions.size(); ++s)
      corrections.push_back(system.residual(samples.f, solutions[s], samples.loads[s]));
    corrections = samples.factors->solve(std::move(corrections));
    for (std::size_t s = 0; s < solutions.size(); ++s)
      solutions[s].add(1, corrections[s]);
  }
  return std::nullopt;
}
} // namespace infgmres
