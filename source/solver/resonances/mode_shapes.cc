#include "solver/resonances/mode_shapes.h"

#include "algebra/vectors/maps.h"
#include "solver/resonances/search.h"

#include <algorithm>

namespace infgmres
{
namespace
{
/// The factors of the terms in M, with mu in rad/s if it is a frequency. All are 0 if there is
/// none.
SmallVector mass_factors(const SweepProblem &problem, const Combination &parameters)
{
  // Far beyond the band, damping no longer shows in the function of a mass.
  constexpr double far = 1e8;
  constexpr double steady = 1e-3;
  const double mu = far * std::abs(reach_from(0, problem.values));
  const SmallVector f = function_values(problem.system.terms(), {mu, parameters});
  const SmallVector farther = function_values(problem.system.terms(), {2 * mu, parameters});
  SmallVector factors(f.size());
  for (int power = 2; power > 0 && norm(factors) == 0; --power)
    for (std::size_t j = 0; j < f.size(); ++j)
      if (std::abs(farther[j] / f[j] - std::pow(2, power)) < steady)
        factors[j] = (2.0 * farther[j] / std::pow(2, power) - f[j]).real() /
                     std::pow(problem.checks.angular_unit.value_or(1) * mu, power);
  return factors;
}
} // namespace

/// Of entries that are equal up to rounding, as in a symmetric structure, the first counts.
Vector with_unit_peak(const Vector &v)
{
  const Communicator communicator = communicator_of(v.map());
  constexpr double nearly_all = 1 - 1e-6;
  double largest = 0;
  for (int i = 0; i < v.local_size(); ++i)
    largest = std::max(largest, std::abs(v[i]));
  largest = communicator.max(largest);
  int first = std::numeric_limits<int>::max();
  for (int i = 0; i < v.local_size(); ++i)
    if (std::abs(v[i]) >= nearly_all * largest)
      first = std::min(first, v.map().GID(i));
  const int local = v.map().LID(communicator.min(first));
  SmallVector peak{local >= 0 ? v[local] : 0};
  communicator.sum(peak);

  Vector scaled(v.map(), 2);
  scaled.add(1.0 / peak.front(), v);
  return scaled;
}

/// It starts just beside the resonance.
std::optional<Vector> mode_at(Workspace &work, const SweepPoint &point, double band_length)
{
  constexpr int n_steps = 3;
  const System &system = work.problem.system;
  const SmallVector slopes = work.problem.slopes_at(point);
  for (const double offset : {1e-12, 1e-9, 1e-6})
  {
    if (!work.factorization().factorize(
            function_values(system.terms(), {point.mu + offset * band_length, point.parameters})))
      continue;
    Vector v = work.factorization().solve(mixture_of_sources(work.problem, point.parameters));
    for (int step = 1; step < n_steps && std::isnormal(v.norm()); ++step)
    {
      v.scale(1 / v.norm());
      v = work.factorization().solve(system.residual(slopes, v, Vector(system.rows())));
    }
    if (std::isnormal(v.norm()))
      return v;
  }
  return std::nullopt;
}

void normalize_by_mass(const SweepProblem &problem, std::vector<Mode> &modes)
{
  constexpr double least_separation = 1e-9;
  const System &system = problem.system;
  const SmallVector mass =
      modes.empty() ? SmallVector() : mass_factors(problem, modes.front().resonance.parameters);
  // The modes of the latest multiple one, each with M v.
  std::vector<std::pair<const Mode *, Vector>> tied;
  for (Mode &mode : modes)
  {
    Vector &v = *mode.vector;
    const Complex mu = mode.resonance.mu;
    if (!tied.empty() &&
        std::abs(tied.back().first->resonance.mu - mu) > least_separation * std::abs(mu))
      tied.clear();
    for (const auto &[other, image] : tied)
      v.add(-inner_product(image, v) / inner_product(image, *other->vector), *other->vector);
    v = with_unit_peak(v);
    Vector image = system.multiply(mass, {v}).front();
    const double size = std::sqrt(std::abs(inner_product(v, image)));
    tied.emplace_back(&mode, std::isnormal(size) ? std::move(image) : v);
    v.scale(std::isnormal(size) ? 1 / size : 1);
  }
}
} // namespace infgmres
