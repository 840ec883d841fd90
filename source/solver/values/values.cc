#include "solver/values/values.h"
#include "algebra/vectors/hash.h"
#include "base/spread.h"

#include <algorithm>
#include <tuple>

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

void sort_along_band(std::vector<std::size_t> &indices, const std::vector<Complex> &values)
{
  const auto [low, high] = corners_of(entries_at(values, indices));
  const bool is_wide = (high - low).real() >= (high - low).imag();
  const auto place = [&](std::size_t index)
  {
    const Complex mu = values[index];
    return std::tuple(is_wide ? mu.real() : mu.imag(), is_wide ? mu.imag() : mu.real(),
                      random_bits(index));
  };
  std::sort(indices.begin(), indices.end(),
            [&](std::size_t a, std::size_t b) { return place(a) < place(b); });
}

bool are_of_laplace_variable(const std::vector<Complex> &values)
{
  const Complex top = reach_from(0, values);
  return std::abs(top.imag()) > std::abs(top.real());
}
} // namespace infgmres
