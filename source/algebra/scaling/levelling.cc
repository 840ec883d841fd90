// Scales from the solutions, where the matrix cannot tell them.

#include "algebra/matrices/sparse.h"
#include "algebra/scaling/scales.h"
#include "algebra/vectors/hash.h"

#include <utility>

namespace infgmres
{
using namespace scales;

namespace
{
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
  {
    const std::vector<bool> first = held_unknowns(*this, {solutions.front()});
    for (const Vector &x : solutions)
      if (communicator_of(x.map()).any(held_unknowns(*this, {x}) != first))
        return false;
  }
  return !columns || std::all_of(solutions.begin(), solutions.end(), suits);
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
