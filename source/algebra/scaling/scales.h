#pragma once

#include "algebra/scaling/scaling.h"
#include "algebra/vectors/maps.h"

#include <algorithm>
#include <cmath>
#include <limits>

// Arithmetic on vectors of scales.
namespace infgmres::scales
{
/// Scales that differ by no more than this are as good as equal. The rows of one finite element do.
constexpr double harmless_spread = 64;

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

inline Vector or_ones(const Weights &weights, const Epetra_BlockMap &map)
{
  return weights ? *weights : transformed(Vector(map), [](double) { return 1.0; });
}

/// An empty row or column keeps the scale 1.
inline Vector reciprocals(Vector v)
{
  return transformed(std::move(v), [](double size) { return std::isnormal(size) ? 1 / size : 1; });
}

/// The smallest and the largest entry.
inline std::pair<double, double> range_of(const Vector &v)
{
  std::pair<double, double> range;
  v.trilinos().MinValue(&range.first);
  v.trilinos().MaxValue(&range.second);
  return range;
}

inline double spread_of(const Vector &v)
{
  const auto [low, high] = range_of(v);
  return high / low;
}

/// Rounded to powers of two around 1; or null, if the entries are as good as equal.
inline Weights as_weights(Vector v, int widest = std::numeric_limits<double>::max_exponent / 2)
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
inline Scaling with_columns(Vector columns, const System &system,
                            const std::vector<double> &magnitudes)
{
  const Weights weights = as_weights(std::move(columns), widest_exponent);
  return {as_weights(
              reciprocals(system.multiply_magnitudes(magnitudes, or_ones(weights, system.rows())))),
          weights};
}

/// C⁻¹ x
inline Vector scaled_by(const Scaling &scaling, Vector x)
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

} // namespace infgmres::scales
