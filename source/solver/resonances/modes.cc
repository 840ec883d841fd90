#include "solver/resonances/modes.h"

#include <algorithm>
#include <numeric>

namespace infgmres
{
namespace
{
/// A resonance belongs to a band if it is nearer to it than this share of its length.
constexpr double margin_share = 0.1;
} // namespace

Neighborhood::Neighborhood(const SweepProblem &problem, Combination parameters)
    : parameters(std::move(parameters)), band(problem.values), margin(margin_share * band.length()),
      is_positive(std::all_of(problem.values.begin(), problem.values.end(),
                              [](Complex mu) { return mu.real() >= std::abs(mu.imag()); }))
{
}

bool Neighborhood::is_mirror_image(Complex mu) const
{
  // A mode that only decays lies on the imaginary axis, up to its error.
  constexpr double off_axis = 1e-6;
  return is_positive && mu.real() < -off_axis * std::abs(mu);
}

std::vector<Complex> Neighborhood::samples() const
{
  constexpr int n_directions = 8;
  std::vector<Complex> centers;
  for (const Segment &segment : band.segments())
    for (int k = 0, count = 1 + static_cast<int>(std::abs(segment.end - segment.start) / margin);
         k <= count; ++k)
    {
      const Complex mu = segment.at(static_cast<double>(k) / count);
      if (std::none_of(centers.begin(), centers.end(),
                       [&](Complex other) { return std::abs(mu - other) < margin / 2; }))
        centers.push_back(mu);
    }
  std::vector<Complex> points;
  for (const Complex center : centers)
    for (int k = 0; k < n_directions; ++k)
      points.push_back(center +
                       std::polar(margin * (k % 2 == 0 ? 1.5 : 0.5), 2 * M_PI * k / n_directions));
  return points;
}

Complex on_circle(int k)
{
  return std::polar(1.0, 2 * M_PI * (k + 0.5) / circle_points);
}

/// An analytic function has its mean over a circle at the center.
bool is_analytic_in(const Disc &disc, const Formula &function, const Combination &parameters)
{
  constexpr double tolerance = 1e-6;
  // The mean of z f(z) is 0, which shows a pole at the center too.
  std::array<Complex, 2> means{-function.at({disc.center, parameters}), 0};
  double size = 0;
  for (int k = 0; k < circle_points; ++k)
  {
    const Complex value = function.at({disc.center + disc.radius * on_circle(k), parameters});
    means[0] += value / static_cast<double>(circle_points);
    means[1] += value * on_circle(k) / static_cast<double>(circle_points);
    size = std::max(size, std::abs(value));
  }
  return std::abs(means[0]) + std::abs(means[1]) <= tolerance * size;
}

std::pair<double, Vector> null_residual(const System &system, const SweepPoint &point,
                                        const Vector &v)
{
  return null_residual(system, point, v, system.products(v));
}

std::pair<double, Vector> null_residual(const System &system, const SweepPoint &point,
                                        const Vector &v, const std::vector<Vector> &products)
{
  const SmallVector f = function_values(system.terms(), point);
  Vector image(v.map());
  double scale = 0;
  for (std::size_t j = 0; j < f.size(); ++j)
  {
    image.add(f[j], products[j]);
    scale += std::abs(f[j]) * products[j].norm();
  }
  // All terms of a rigid mode vanish by themselves.
  if (point.mu == 0.0)
    scale = system.multiply_magnitudes(magnitudes_of(f), v).norm();
  return {scale > 0 ? image.norm() / scale : 0, std::move(image)};
}

bool is_rigid(const System &system, const Combination &parameters, const Vector &v)
{
  // Rounding errors of random signs add up to far less than this share of the energy's terms.
  constexpr double rounding = 4 * std::numeric_limits<double>::epsilon();
  const SmallVector f = function_values(system.terms(), {0, parameters});
  if (!is_finite(f))
    return false;
  const Vector terms = system.multiply_magnitudes(magnitudes_of(f), v);
  SmallVector sums{local_inner_product(v, system.multiply(f, {v}).front().trilinos()), 0};
  for (int i = 0; i < v.local_size(); ++i)
    sums[1] += std::abs(v[i]) * terms[i].real();
  system.communicator().sum(sums);
  return std::abs(sums[0]) <= rounding * sums[1].real();
}

std::optional<Complex> root_of(const SweepProblem &problem, const SmallVector &d, SweepPoint point,
                               double reach)
{
  constexpr int most_steps = 20;
  constexpr double small_step = 1e-9;
  const Complex start = point.mu;
  const auto sum = [&](const SmallVector &f)
  { return std::inner_product(f.begin(), f.end(), d.begin(), Complex()); };
  for (int step = 0; step < most_steps && std::abs(point.mu - start) < 2 * reach; ++step)
  {
    const Complex change =
        sum(function_values(problem.system.terms(), point)) / sum(problem.slopes_at(point));
    point.mu -= change;
    if (std::abs(change) <= small_step * std::abs(point.mu))
      return std::abs(point.mu - start) < reach ? std::optional(point.mu) : std::nullopt;
  }
  return std::nullopt;
}
} // namespace infgmres
