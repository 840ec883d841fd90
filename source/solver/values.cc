#include "solver/values.h"

#include <algorithm>

namespace infgmres
{
namespace
{
/// The lower left and upper right corners of the smallest rectangle around @p values.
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
} // namespace

Complex middle_of(const std::vector<Complex> &values)
{
  const auto [low, high] = corners_of(values);
  return low / 2.0 + high / 2.0;
}

Complex reach_from(Complex center, const std::vector<Complex> &values)
{
  Complex reach = 0;
  for (const Complex mu : values)
    if (std::abs(mu - center) >= std::abs(reach) * (1 - 1e-12))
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
} // namespace infgmres
