#include "solver/problem/workspace.h"

namespace infgmres
{
Workspace::Workspace(const SplitForm &form, std::vector<SweepPoint> points, SweepOptions options,
                     ModelChecks checks)
    : problem(form, std::move(points), std::move(options), std::move(checks)),
      accuracy(problem.options), plain_norm(std::make_shared<ResidualNorm>(problem.system, nullptr))
{
}

Factorization &Workspace::factorization()
{
  // The errors of the inner solves must not show in the residuals.
  constexpr double inner_share = 0.01;
  const SweepOptions &options = problem.options;
  const double tolerance = std::min(options.tolerance, options.error_tolerance.value_or(1));
  if (!factors)
    factors = std::make_unique<Factorization>(problem.system,
                                              options.inner_solver == InnerSolver::iterative
                                                  ? std::optional(inner_share * tolerance)
                                                  : std::nullopt,
                                              options.inner_solver == InnerSolver::mumps);
  return *factors;
}

std::vector<std::shared_ptr<const ResidualNorm>> Workspace::residual_norms(const Scaling &scaling)
{
  if (!scaling.rows)
    return {plain_norm};
  if (!latest_scaled_norm || latest_scaled_norm->weights() != scaling.rows)
    latest_scaled_norm = std::make_shared<ResidualNorm>(problem.system, scaling.rows);
  return {plain_norm, latest_scaled_norm};
}

std::vector<double> Workspace::term_sizes() const
{
  std::vector<double> sizes(problem.system.terms().size());
  for (std::size_t j = 0; j < sizes.size(); ++j)
    plain_norm->column_norms(j).trilinos().Norm1(&sizes[j]);
  return sizes;
}

CheckedAnswer Workspace::examine(const SweepPoint &point, std::size_t source, const Vector &x,
                                 const Scaling &scaling)
{
  return examine(point, source, x, problem.system.products(x), scaling);
}

CheckedAnswer Workspace::examine(const SweepPoint &point, std::size_t source, const Vector &x,
                                 const std::vector<Vector> &products, const Scaling &scaling)
{
  const System &system = problem.system;
  const SmallVector f = function_values(system.terms(), point);
  const SmallVector h = function_values(system.sources()[source], point);
  CheckedAnswer checked = problem.no_solution(point, source);
  checked.is_final = true;
  if (!is_finite(f) || !is_finite(h))
    return checked;
  const Vector b = system.right_hand_side(source, h);
  if (b.norm() == 0)
  {
    checked.plain.size = checked.scaled.size = 0;
    return checked;
  }

  checked.is_final = false;
  const Vector residual = System::residual(f, products, b);
  const auto norms = residual_norms(scaling);
  checked.plain = norms.front()->measure(f, x, b, residual);
  checked.scaled = norms.size() == 1 ? checked.plain : norms.back()->measure(f, x, b, residual);
  checked.answer.norm = x.norm();
  checked.answer.outputs = problem.outputs_of(point, x);
  return checked;
}
} // namespace infgmres
