#include "solver/krylov/expansion.h"

#include "base/text.h"
#include "formula/node.h"
#include "formula/taylor.h"

#include <infgmres/solver/sweep.h>

#include <algorithm>

namespace infgmres
{
namespace
{
constexpr std::size_t first_order = 32;

long double largest(const std::vector<std::complex<long double>> &series, std::size_t first,
                    std::size_t count)
{
  long double result = 0;
  for (std::size_t k = first; k < first + count; ++k)
    result = std::max(result, std::abs(series[k]));
  return result;
}

/**
 * Coefficients fall like radius⁻ᵏ. Those of an entire function fall ever faster, which shows as two
 * estimates that disagree. Runs of four bridge the zeros of even and odd functions.
 */
double estimate_radius(const std::vector<std::complex<long double>> &series)
{
  const auto between = [&](std::size_t low, std::size_t high)
  { return std::pow(largest(series, low, 4) / largest(series, high, 4), 1.0L / (high - low)); };
  // The first few coefficients say little, and the last run ends at first_order.
  constexpr std::size_t last_run = first_order - 3;
  constexpr std::size_t stride = 12;
  constexpr long double steady_growth = 1.25;
  const long double early = between(last_run - 2 * stride, last_run - stride);
  const long double late = between(last_run - stride, last_run);
  const bool is_steady = early > 0 && late > 0 && late < steady_growth * early;
  return is_steady ? static_cast<double>(late) : std::numeric_limits<double>::infinity();
}
} // namespace

UnusablePoint UnusablePoint::singularity_of(const Formula &function)
{
  return {quote(function.to_string()) + " has a pole or a branch point", true};
}

void UnusablePoint::refuse(Complex point) const
{
  throw OptionError(OptionError::Option::expansion_point,
                    "at mu = " + rounded_text(point) + ", " + cause +
                        ". Choose another point, or 'automatic'.");
}

Expansion::Expansion(std::vector<Formula> functions, const ExpansionPoint &point)
    : functions(std::move(functions)), point(point)
{
  const std::vector<Series> series = series_up_to(first_order);
  for (std::size_t j = 0; j < series.size(); ++j)
  {
    if (!std::isfinite(std::abs(values_at_center.emplace_back(series[j][0]))))
      throw UnusablePoint{quote(this->functions[j].to_string()) + " overflows", true};
    const long double leading = largest(series[j], 0, 3);
    const long double magnitude = leading > 0 ? leading : largest(series[j], 0, first_order);
    magnitudes.push_back(magnitude > 0 ? static_cast<double>(magnitude) : 1);
    if (const double radius = estimate_radius(series[j]); radius < smallest_radius)
    {
      smallest_radius = radius;
      limiting = j;
    }
  }
  tabulate(series);
}

std::vector<Expansion::Series> Expansion::series_up_to(std::size_t order) const
{
  std::vector<Formula> of_mu;
  for (const Formula &function : functions)
    of_mu.push_back(internal::with_parameters(function, point.parameters));
  std::vector<Series> series =
      internal::taylor_coefficients(of_mu, point.center, point.scale, order);
  if (series.size() < functions.size())
    throw UnusablePoint::singularity_of(functions[series.size()]);
  return series;
}

void Expansion::prepare(std::size_t n_blocks)
{
  if (n_blocks > exponents.size())
    tabulate(series_up_to(n_blocks + n_blocks / 2));
}

void Expansion::tabulate(const std::vector<Series> &series)
{
  derivatives.resize(series.size());
  const std::size_t n_blocks =
      series.empty() ? 2 * exponents.size() + first_order : series[0].size() - 1;
  for (std::size_t i = exponents.size(); i < n_blocks; ++i)
  {
    // f⁽ⁱ⁺¹⁾/(i + 1) = i! c_{i+1}
    long double factorial = 1;
    for (std::size_t k = 2; k <= i; ++k)
      factorial *= k;
    int exponent = i == 0 ? 0 : exponents.back();
    for (std::size_t j = 0; j < series.size() && i > 0; ++j)
      if (const long double size = std::abs(series[j][i + 1]) / magnitudes[j]; size > 0)
        exponent = std::max(exponent, std::ilogb(factorial) + std::ilogb(size));
    exponents.push_back(exponent);
    for (std::size_t j = 0; j < series.size(); ++j)
      derivatives[j].emplace_back(series[j][i + 1] * std::ldexp(factorial, -exponent));
  }
}

double Expansion::shift_factor(std::size_t i) const
{
  return std::ldexp(1.0 / static_cast<double>(i + 1), exponents[i + 1] - exponents[i]);
}

Expansion expand_within_radius(const std::vector<Formula> &functions, ExpansionPoint point,
                               bool is_scale_fixed)
{
  Expansion expansion(functions, point);
  if (expansion.radius() >= 1 || is_scale_fixed)
    return expansion;
  if (expansion.radius() < least_clearance)
    throw UnusablePoint::singularity_of(expansion.limiting_function());
  point.scale *= expansion.radius();
  return {functions, point};
}
} // namespace infgmres
