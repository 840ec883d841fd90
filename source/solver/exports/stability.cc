#include "solver/exports/stability.h"

#include "formula/node.h"
#include "solver/values/values.h"

#include <algorithm>

namespace infgmres
{
namespace
{
/// The coefficients of the polynomial in t, where mu = @p unit (t + 1). There are none unless it is
/// one, and real for real t.
std::vector<SmallMatrix> coefficients_of(const SweepProblem &problem,
                                         const std::vector<SmallMatrix> &matrices, Complex unit,
                                         const Combination &parameters)
{
  constexpr unsigned int highest_degree = 4;
  constexpr double rounding = 1e-12;
  std::vector<SmallMatrix> coefficients;
  for (std::size_t j = 0; j < matrices.size(); ++j)
  {
    const Formula function =
        internal::with_parameters(problem.form.terms()[j].function, parameters);
    const unsigned int degree = function.polynomial_degree().value_or(highest_degree + 1);
    const auto series = degree <= highest_degree
                            ? function.taylor_coefficients(unit, std::abs(unit), degree)
                            : std::nullopt;
    if (!series)
      return {};
    coefficients.resize(std::max(coefficients.size(), series->size()),
                        {matrices[j].n_rows(), matrices[j].n_rows()});
    for (std::size_t k = 0; k < series->size(); ++k)
    {
      const Complex factor =
          Complex((*series)[k]) * std::pow(unit / std::abs(unit), static_cast<int>(k));
      if (std::abs(factor.imag()) > rounding * std::abs(factor))
        return {};
      add_multiple(factor.real(), matrices[j], coefficients[k]);
    }
  }
  return coefficients;
}

/// The roots t, as the reciprocal eigenvalues of a companion matrix. Those near 0 are accurate.
SmallVector roots_of(const std::vector<SmallMatrix> &coefficients)
{
  const std::size_t n = coefficients.front().n_rows();
  const std::size_t degree = coefficients.size() - 1;
  SmallMatrix companion(n * degree, n * degree);
  for (std::size_t d = 0; d < degree; ++d)
  {
    const SmallMatrix block = solve(coefficients.front(), coefficients[d + 1]);
    for (std::size_t k = 0; k < n; ++k)
    {
      for (std::size_t i = 0; i < n; ++i)
        companion(i, d * n + k) = -block(i, k);
      if (d + 1 < degree)
        companion((d + 1) * n + k, d * n + k) = 1;
    }
  }
  SmallVector roots =
      is_finite(companion.data()) ? eigenvalues(real_part(companion)) : SmallVector();
  for (Complex &root : roots)
    root = 1.0 / root;
  return roots;
}
} // namespace

std::optional<Complex> unstable_pole(const SweepProblem &problem,
                                     const std::vector<SmallMatrix> &matrices)
{
  // Rounding moves a double pole at 0 by this share of the band. Poles so many times beyond the
  // band cannot be told from infinite ones.
  constexpr double doubt = 1e-6;
  constexpr double farthest = 1e4;
  const Complex top = reach_from(0, problem.values);
  const bool is_laplace = are_of_laplace_variable(problem.values);
  const Complex unit = std::abs(top) * (is_laplace ? 1 : Complex(0, 1));
  const std::vector<SmallMatrix> coefficients = coefficients_of(
      problem, matrices, unit, problem.spacing.middle_of(problem.points).parameters);
  if (coefficients.size() < 2 || top == 0.0)
    return std::nullopt;

  SmallVector poles;
  double growth = 0;
  for (const Complex root : roots_of(coefficients))
    if (const Complex s = root + 1.0;
        std::abs(s) < farthest && std::abs(s.real()) > doubt * std::max(1.0, std::norm(s)))
      growth += std::copysign(1.0, poles.emplace_back(s).real());
  const double sign = !is_laplace && growth > 0 ? -1 : 1;
  const auto growth_ratio = [&](Complex s) { return sign * s.real() / std::abs(s); };
  const auto worst =
      std::max_element(poles.begin(), poles.end(),
                       [&](Complex a, Complex b) { return growth_ratio(a) < growth_ratio(b); });
  return !poles.empty() && sign * worst->real() > 0 ? std::optional(unit * *worst) : std::nullopt;
}
} // namespace infgmres
