#include "solver/spectrum.h"

#include "algebra/dense.h"

#include <algorithm>

namespace infgmres
{
std::vector<Resonance> ritz_resonances(const KrylovSolution &solution, Estimator &estimator)
{
  const Hessenberg &H = solution.H;
  const std::size_t m = H.n_columns();
  DenseMatrix<Complex> square(m, m);
  for (std::size_t j = 0; j < m; ++j)
    for (std::size_t i = 0; i < m; ++i)
      square(i, j) = H(i, j);
  const double rounding_error = std::numeric_limits<double>::epsilon() * norm(square.data());
  const auto [values, vectors] = eigensystem(std::move(square));

  estimator.catch_up();
  std::vector<Resonance> resonances;
  for (std::size_t k = 0; k < values.size(); ++k)
  {
    const ExpansionPoint &point = solution.point;
    const Complex mu = point.center + point.scale / values[k];
    // A Ritz value θ is off by about the Arnoldi residual, and mu by that times |dmu/dθ|.
    const double arnoldi_residual = std::abs(H(m, m - 1) * vectors(m - 1, k));
    const double error = (arnoldi_residual + rounding_error) * point.scale / std::norm(values[k]);
    if (is_finite({mu, error}))
      resonances.push_back(
          {mu, estimator.null_vector_residual(mu, solution.first_block(vectors.column(k))), error});
  }
  std::stable_sort(resonances.begin(), resonances.end(),
                   [center = solution.point.center](const Resonance &a, const Resonance &b)
                   { return std::abs(a.mu - center) < std::abs(b.mu - center); });
  return resonances;
}

std::optional<ConvergenceFactor> convergence_factor(const std::vector<Resonance> &resonances,
                                                    Complex center, Complex mu,
                                                    const std::vector<double> &residuals)
{
  const double reach = std::abs(mu - center);
  const auto beyond =
      std::find_if(resonances.begin(), resonances.end(),
                   [&](const Resonance &one) { return std::abs(one.mu - center) > reach; });
  if (beyond == resonances.end() || residuals.empty())
    return std::nullopt;

  // The second half of the descent, without the rounding floor that may follow it.
  const double lowest = *std::min_element(residuals.begin(), residuals.end());
  const std::size_t last =
      std::find_if(residuals.begin(), residuals.end(), [&](double r) { return r <= 3 * lowest; }) -
      residuals.begin();
  const std::size_t first = last / 2;
  if (first == last)
    return std::nullopt;
  const double observed =
      std::pow(residuals[last] / residuals[first], 1.0 / static_cast<double>(last - first));
  return ConvergenceFactor{mu, static_cast<std::size_t>(beyond - resonances.begin()),
                           reach / std::abs(beyond->mu - center), observed};
}
} // namespace infgmres
