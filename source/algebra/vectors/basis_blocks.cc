// How a basis absorbs several vectors at once, or the parts of one.

#include "algebra/vectors/basis.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>

namespace infgmres
{
SmallVector Basis::absorb(Vector v)
{
  std::vector<Vector> one;
  one.push_back(std::move(v));
  return std::move(absorb(std::move(one)).front());
}

void Basis::keep_apart(const Epetra_MultiVector &numbers)
{
  double last = 0;
  numbers.MaxValue(&last);
  while (static_cast<double>(masks.size()) <= last)
  {
    const auto own = static_cast<double>(masks.size());
    std::transform(numbers[0], numbers[0] + numbers.MyLength(), masks.emplace_back(rows).part(0),
                   [&](double number) { return number == own ? 1 : 0; });
  }
}

std::vector<SmallVector> Basis::absorb(std::vector<Vector> vectors)
{
  if (columns_per_vector() == 1)
    return absorb_whole(std::move(vectors));
  std::vector<Vector> parts;
  // The vector that each is part of, and its factor there.
  std::vector<std::pair<std::size_t, Complex>> owners;
  for (std::size_t k = 0; k < vectors.size(); ++k)
    for (int p = 0; p < (is_kept_real ? vectors[k].n_parts() : 1); ++p)
      for (std::size_t m = 0; m < std::max<std::size_t>(masks.size(), 1); ++m)
      {
        Vector part = is_kept_real ? vectors[k].only_part(p) : vectors[k];
        if (!masks.empty())
          part.multiply_entries(masks[m]);
        parts.push_back(std::move(part));
        owners.emplace_back(k, p == 0 ? 1 : Complex(0, 1));
      }
  const std::vector<SmallVector> of_parts = absorb_whole(std::move(parts));

  std::vector<SmallVector> coordinates(vectors.size(), SmallVector(size()));
  for (std::size_t j = 0; j < of_parts.size(); ++j)
    for (std::size_t i = 0; i < of_parts[j].size(); ++i)
      coordinates[owners[j].first][i] += owners[j].second * of_parts[j][i];
  return coordinates;
}

void Basis::absorb_finite(std::vector<Vector> vectors)
{
  vectors.erase(std::remove_if(vectors.begin(), vectors.end(),
                               [](const Vector &v) { return !std::isnormal(v.norm()); }),
                vectors.end());
  if (!vectors.empty())
    absorb(std::move(vectors));
}

std::vector<SmallVector> Basis::project_out(std::vector<Vector> &vectors) const
{
  std::vector<Vector> weighed;
  for (std::size_t k = 0; inner_weights && k < vectors.size(); ++k)
    weighed.push_back(weighted(vectors[k], inner_weights));
  const std::vector<SmallVector> coordinates =
      products(pointers_to(inner_weights ? weighed : vectors), size());
  std::vector<SmallVector> negated = coordinates;
  for (SmallVector &y : negated)
    std::transform(y.begin(), y.end(), y.begin(), std::negate<>());
  add_combinations(negated, vectors);
  return coordinates;
}

/// Repeats V = Z H + Q R with Q in place of V, until little cancels. Then Q joins Z.
std::vector<SmallVector> Basis::absorb_whole(std::vector<Vector> vectors)
{
  constexpr double rounding = std::numeric_limits<double>::epsilon();
  if (sketched || vectors.size() == 1)
  {
    std::vector<SmallVector> coordinates;
    coordinates.reserve(vectors.size());
    for (Vector &v : vectors)
      coordinates.push_back(sketched ? absorb_sketched(std::move(v))
                                     : absorb_beyond(rounding, std::move(v)));
    return coordinates;
  }

  // The coordinates of the given vectors in [Z, vectors].
  const std::size_t n_old = size();
  std::vector<SmallVector> coordinates(vectors.size(), SmallVector(n_old + vectors.size()));
  for (std::size_t k = 0; k < vectors.size(); ++k)
    coordinates[k][n_old + k] = 1;

  constexpr double little_cancellation = 0.1;
  double least_share = 0;
  for (int pass = 0; pass < 2 || least_share < little_cancellation; ++pass)
  {
    std::vector<double> lengths(vectors.size());
    std::transform(vectors.begin(), vectors.end(), lengths.begin(),
                   [&](const Vector &v) { return length_of(v); });
    std::vector<SmallVector> steps = project_out(vectors);

    // A column of Q that lies in the span of Z was made of rounding errors. The given vectors have
    // as little of it as it has outside that span, so the square of that share is lost.
    const double negligible = pass == 0 ? rounding : std::sqrt(rounding);
    Basis Q(rows, inner_weights);
    least_share = 1;
    for (std::size_t k = 0; k < vectors.size(); ++k)
    {
      const std::size_t before = Q.size();
      const double limit = negligible * (lengths[k] / length_of(vectors[k]));
      const SmallVector rest = Q.absorb_beyond(limit, std::move(vectors[k]));
      steps[k].insert(steps[k].end(), rest.begin(), rest.end());
      if (Q.size() > before)
        least_share = std::min(least_share, rest.back().real() / lengths[k]);
    }
    vectors.clear();
    for (std::size_t k = 0; k < Q.size(); ++k)
      vectors.push_back(Q.column(k));

    for (SmallVector &y : coordinates)
    {
      const SmallVector old_rest(y.data() + n_old, y.data() + y.size());
      y.resize(n_old);
      y.resize(n_old + Q.size());
      for (std::size_t k = 0; k < steps.size(); ++k)
        for (std::size_t i = 0; i < steps[k].size() && old_rest[k] != 0.0; ++i)
          y[i] += old_rest[k] * steps[k][i];
    }
  }
  for (const Vector &column : vectors)
    append(column);
  return coordinates;
}

} // namespace infgmres
