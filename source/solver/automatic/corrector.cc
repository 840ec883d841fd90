#include "solver/automatic/corrector.h"

#include "algebra/vectors/hash.h"
#include "base/spread.h"

#include <algorithm>

namespace infgmres
{
namespace
{
/// The sample keeps so many values that fail, and takes in up to so many new ones at each look.
constexpr std::size_t most_kept = 8;
constexpr std::size_t n_fresh = 16;

/// So many solves for each source share one reading of the factors and of the basis. More would
/// gain less each.
constexpr std::size_t block_width = 4;

/// The places of up to @p count of the @p columns, each the longest once those before are projected
/// out. A column of length 1 is at its tolerance.
std::vector<std::size_t> most_telling(std::vector<SmallVector> columns, std::size_t count)
{
  // What is far below the worst may well vanish with it.
  constexpr double least_share = 0.01;
  std::vector<std::size_t> chosen;
  double least = 0;
  while (chosen.size() < count)
  {
    const auto longest = std::max_element(columns.begin(), columns.end(),
                                          [](const SmallVector &a, const SmallVector &b)
                                          { return norm(a) < norm(b); });
    const SmallVector q = *longest;
    const double length = norm(q);
    if (!(length > least))
      break;
    chosen.push_back(longest - columns.begin());
    least = std::max({least, 1.0, least_share * length});
    for (SmallVector &column : columns)
    {
      const Complex share = inner_product(q, column) / (length * length);
      for (std::size_t i = 0; i < q.size(); ++i)
        column[i] -= share * q[i];
    }
  }
  return chosen;
}
} // namespace

void Corrector::restart()
{
  queue = basis.open_values();
  const std::uint64_t seed = random_bits(basis.size());
  std::sort(queue.begin(), queue.end(),
            [&](std::size_t a, std::size_t b)
            { return random_bits(seed + a) < random_bits(seed + b); });
  next = passed = 0;
  failing = spread_of(basis.failed_values(), most_kept);
}

Progress Corrector::look(bool has_stepped)
{
  const std::vector<std::size_t> before = failing;
  std::vector<std::size_t> sample = failing;
  for (std::size_t k = 0; k < std::min(n_fresh - before.size(), queue.size()); ++k)
    if (const std::size_t index = queue[next++ % queue.size()];
        std::count(before.begin(), before.end(), index) == 0)
      sample.push_back(index);
  basis.rule.change_watched(sample);
  const Progress progress = basis.rule.look(has_stepped ? 1 : 0);

  std::vector<std::pair<double, std::size_t>> failures;
  for (const auto &[index, evidence, shortfall] : basis.rule.latest())
    if (shortfall > 0)
      failures.emplace_back(shortfall, index);
    else
      mended += std::count(before.begin(), before.end(), index);
  passed = failures.empty() ? passed + sample.size() : 0;

  std::sort(failures.rbegin(), failures.rend());
  failures.resize(std::min(failures.size(), most_kept));
  failing.clear();
  shortfalls.clear();
  for (const auto &[shortfall, index] : failures)
  {
    failing.push_back(index);
    shortfalls.push_back(shortfall);
  }
  return progress;
}

std::size_t Corrector::step(const CostModel &costs)
{
  const System &system = problem.system;
  const std::vector<std::size_t> &sources = basis.solution.sources();
  const std::vector<SweepPoint> points = entries_at(problem.points, failing);
  std::vector<SmallVector> ys = coordinates_at(basis.solution, points);

  std::vector<SmallVector> sketches;
  for (std::size_t v = 0; v < points.size(); ++v)
  {
    SmallMatrix Y(basis.solution.size(), 0);
    for (std::size_t s = 0; s < sources.size(); ++s)
    {
      SmallVector &y = ys[v * sources.size() + s];
      if (!is_finite(y))
        y.assign(y.size(), 0);
      Y.append(y);
    }
    const SmallMatrix residuals = basis.estimator.sketched_residuals(points[v], Y);
    const double factor = std::pow(10, shortfalls[v]) / norm(residuals.data());
    for (std::size_t s = 0; s < sources.size(); ++s)
      for (Complex &entry : sketches.emplace_back(residuals.column(s)))
        entry = std::isfinite(factor) && factor > 0 ? factor * entry : 0;
  }
  // If choosing costs more than solving, fewer and wider steps are cheaper.
  const auto size = static_cast<double>(basis.size());
  const bool is_choosing_dear =
      (n_fresh + most_kept) * costs.projected_value(size) > block_width * costs.step(size) / 2;
  std::vector<std::size_t> chosen = most_telling(
      std::move(sketches), (is_choosing_dear ? most_kept : block_width) * sources.size());
  system.communicator().broadcast(chosen);

  Basis &Z = *basis.projection->basis().get();
  std::vector<Vector> vectors = Z.combinations(entries_at(ys, chosen));
  for (std::size_t k = 0; k < chosen.size(); ++k)
  {
    const SweepPoint &point = points[chosen[k] / sources.size()];
    const std::size_t source = sources[chosen[k] % sources.size()];
    vectors[k] = system.residual(
        function_values(system.terms(), point), vectors[k],
        system.right_hand_side(source, function_values(system.sources()[source], point)));
  }
  vectors = problem.factorization().solve(std::move(vectors));
  vectors.erase(std::remove_if(vectors.begin(), vectors.end(),
                               [](const Vector &v) { return !std::isnormal(v.norm()); }),
                vectors.end());
  if (!vectors.empty())
    Z.absorb(std::move(vectors));
  return chosen.size();
}
} // namespace infgmres
