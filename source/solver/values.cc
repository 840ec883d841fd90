#include "solver/values.h"

#include <algorithm>

namespace infgmres
{
std::pair<Complex, Complex> corners_of(const std::vector<Complex> &values)
{
  Complex low = values.front();
  Complex high = low;
  for (const Complex mu : values)
  {
    low = {std::min(low.real(), mu.real()), std::min(low.imag(), mu.imag())};
    high = {std::max(high.real(), mu.real()), std::max(high.imag(), mu.imag())};
  }
  return {low, high};
}

Complex middle_of(const std::vector<Complex> &values)
{
  const auto [low, high] = corners_of(values);
  return low / 2.0 + high / 2.0;
}

Complex reach_from(Complex center, const std::vector<Complex> &values)
{
  // Both ends of a band are equally far from its middle, whatever rounding says.
  constexpr double nearly_all = 1 - 1e-12;
  Complex reach = 0;
  for (const Complex mu : values)
    if (std::abs(mu - center) >= std::abs(reach) * nearly_all)
      reach = mu - center;
  return reach;
}

std::vector<Complex> values_at(const std::vector<Complex> &values,
                               const std::vector<std::size_t> &indices)
{
  std::vector<Complex> selected;
  selected.reserve(indices.size());
  for (const std::size_t index : indices)
    selected.push_back(values[index]);
  return selected;
}

void sort_along_band(std::vector<std::size_t> &indices, const std::vector<Complex> &values)
{
  const auto [low, high] = corners_of(values_at(values, indices));
  const bool is_wide = (high - low).real() >= (high - low).imag();
  const auto place = [&](std::size_t index)
  {
    const Complex mu = values[index];
    return is_wide ? std::pair(mu.real(), mu.imag()) : std::pair(mu.imag(), mu.real());
  };
  std::sort(indices.begin(), indices.end(),
            [&](std::size_t a, std::size_t b) { return place(a) < place(b); });
}

std::size_t nearest_to(Complex mu, const std::vector<Complex> &points)
{
  std::size_t nearest = 0;
  double least = std::numeric_limits<double>::infinity();
  for (std::size_t k = 0; k < points.size(); ++k)
    if (const Complex step = points[k] - mu;
        std::max(std::abs(step.real()), std::abs(step.imag())) < least && std::abs(step) < least)
    {
      least = std::abs(step);
      nearest = k;
    }
  return nearest;
}

std::vector<std::size_t> nearest_values(const std::vector<Complex> &values,
                                        const std::vector<std::size_t> &indices,
                                        const std::vector<Complex> &points, std::size_t count)
{
  std::vector<std::pair<double, std::size_t>> distances;
  for (const Complex mu : values_at(values, indices))
    distances.emplace_back(std::abs(mu - points[nearest_to(mu, points)]), distances.size());
  std::sort(distances.begin(), distances.end());
  distances.resize(std::min(count, distances.size()));
  std::sort(distances.begin(), distances.end(),
            [](const auto &a, const auto &b) { return a.second < b.second; });

  std::vector<std::size_t> nearest;
  nearest.reserve(distances.size());
  for (const auto &[distance, place] : distances)
    nearest.push_back(indices[place]);
  return nearest;
}
} // namespace infgmres
