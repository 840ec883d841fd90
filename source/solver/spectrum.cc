#include "solver/spectrum.h"

#include "algebra/maps.h"
#include "base/text.h"
#include "solver/values.h"

#include <algorithm>

namespace infgmres
{
namespace
{
constexpr double epsilon = std::numeric_limits<double>::epsilon();

/// Nonlinear inverse iteration: solve A(mu) u = A'(mu) v, and move mu by -vᴴv / vᴴu.
Resonance newton(const Task &task, const RitzPair &start, const Projection &projection,
                 const Estimator &estimator)
{
  const std::vector<SplitForm::Term> &terms = task.system.terms();
  const std::size_t r = projection.size();
  Resonance best = start.resonance;
  Complex mu = best.mu;
  SmallVector v = start.vector;
  v.resize(r);
  for (int step = 0; step < 6 && best.residual > 1e-12; ++step)
  {
    const double h = 1e-7 * (std::abs(mu) + best.error_estimate);
    const SmallVector f = function_values(terms, mu);
    SmallVector slopes = function_values(terms, mu + h);
    for (std::size_t j = 0; j < f.size(); ++j)
      slopes[j] = (slopes[j] - f[j]) / h;

    SmallVector u = solve(projection.matrix(f, r), projection.matrix(slopes, r) * v);
    const Complex change = -inner_product(v, v) / inner_product(v, u);
    if (!is_finite({change}))
      break;
    mu += change;
    for (Complex &entry : u)
      entry *= change;
    v = std::move(u);

    // Once Newton's steps are small, what remains is the error of the projection.
    const double residual = estimator.null_vector_residual(mu, v);
    if (residual < best.residual)
      best = {mu, residual, std::max(std::abs(change), std::max(residual, epsilon) * std::abs(mu)),
              best.source, best.expansion_point};
    if (std::abs(change) < 1e-13 * std::abs(mu))
      break;
  }
  return best;
}
} // namespace

std::vector<RitzPair> ritz_pairs_of(const KrylovSolution &solution, Estimator &estimator,
                                    std::size_t source, std::size_t expansion_point)
{
  const Hessenberg &H = solution.H;
  const std::size_t m = H.n_columns();
  DenseMatrix<Complex> square(m, m);
  for (std::size_t j = 0; j < m; ++j)
    for (std::size_t i = 0; i < m; ++i)
      square(i, j) = H(i, j);
  const double rounding_error = epsilon * norm(square.data());
  auto [values, vectors] = eigensystem(std::move(square));
  communicator_of(solution.basis().map()).broadcast(values);
  communicator_of(solution.basis().map()).broadcast(vectors.data());

  estimator.catch_up();
  const ExpansionPoint &point = solution.point;
  std::vector<RitzPair> pairs;
  for (std::size_t k = 0; k < values.size(); ++k)
  {
    // A Ritz value θ is off by about the Arnoldi residual, and mu by that times |dmu/dθ|.
    const Complex mu = point.center + point.scale / values[k];
    const double error = (std::abs(H(m, m - 1) * vectors(m - 1, k)) + rounding_error) *
                         point.scale / std::norm(values[k]);
    const SmallVector v = solution.first_block(vectors.column(k));
    if (is_finite({mu, error}))
      pairs.push_back(
          {{mu, estimator.null_vector_residual(mu, v), error, source, expansion_point}, v});
  }
  std::stable_sort(pairs.begin(), pairs.end(),
                   [&](const RitzPair &a, const RitzPair &b) {
                     return std::abs(a.resonance.mu - point.center) <
                            std::abs(b.resonance.mu - point.center);
                   });
  return pairs;
}

std::vector<Resonance> polish(const Task &task, std::vector<RitzPair> pairs,
                              const Projection &projection, const Estimator &estimator)
{
  const Communicator communicator = task.system.communicator();
  std::stable_sort(pairs.begin(), pairs.end(),
                   [](const RitzPair &a, const RitzPair &b)
                   { return a.resonance.residual < b.resonance.residual; });

  // Each takes a few dense solves, and all together should cost less than the sweep's own.
  const std::size_t most_polished = std::max<std::size_t>(32, task.values.size() / 8);
  std::vector<Resonance> resonances;
  for (std::size_t k = communicator.rank(); k < pairs.size(); k += communicator.size())
    resonances.push_back(k < most_polished ? newton(task, pairs[k], projection, estimator)
                                           : pairs[k].resonance);
  return communicator.concatenate(resonances);
}

void drop_repeats(std::vector<Resonance> &resonances)
{
  std::sort(resonances.begin(), resonances.end(),
            [](const Resonance &a, const Resonance &b) { return a.residual < b.residual; });
  std::vector<Resonance> kept;
  for (const Resonance &one : resonances)
    if (std::none_of(kept.begin(), kept.end(),
                     [&](const Resonance &better)
                     {
                       const double near =
                           std::min(3 * (one.error_estimate + better.error_estimate),
                                    1e-3 * std::abs(one.mu));
                       return better.source == one.source &&
                              std::abs(better.mu - one.mu) <=
                                  std::max(near, 1e-10 * std::abs(one.mu));
                     }))
      kept.push_back(one);
  const auto key = [](const Resonance &one)
  { return std::tuple(one.source, one.mu.real(), one.mu.imag()); };
  std::sort(kept.begin(), kept.end(),
            [&](const Resonance &a, const Resonance &b) { return key(a) < key(b); });
  resonances = std::move(kept);
}

void report_convergence_factor(const Task &task, const std::vector<RitzPair> &pairs, Complex center,
                               const std::vector<double> &residuals, SweepStatistics &statistics)
{
  const Complex reach = reach_from(center, task.values);
  const auto beyond = std::find_if(
      pairs.begin(), pairs.end(),
      [&](const RitzPair &pair) { return std::abs(pair.resonance.mu - center) > std::abs(reach); });
  if (beyond == pairs.end() || residuals.empty())
    return;

  // The second half of the descent, without the rounding floor that may follow it.
  const double lowest = *std::min_element(residuals.begin(), residuals.end());
  const std::size_t last =
      std::find_if(residuals.begin(), residuals.end(), [&](double r) { return r <= 3 * lowest; }) -
      residuals.begin();
  const std::size_t first = last / 2;
  if (first == last)
    return;

  const ConvergenceFactor factor{
      center + reach, static_cast<std::size_t>(beyond - pairs.begin()),
      std::abs(reach / (beyond->resonance.mu - center)),
      std::pow(residuals[last] / residuals[first], 1.0 / static_cast<double>(last - first)),
      beyond->resonance.source};
  statistics.convergence_factors.push_back(factor);
  task.say("Convergence factor at mu = " + rounded_text(factor.mu) + ": observed " +
           rounded_text(factor.observed) + ", predicted at most " + rounded_text(factor.predicted) +
           " (with " + count_of(factor.outliers, "outlier") + ")");
}
} // namespace infgmres
