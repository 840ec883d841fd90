#include "solver/confirmation.h"

#include <algorithm>
#include <numeric>

namespace infgmres
{
namespace
{
/// The status, if it is the same for every residual within a factor @p doubt of the estimate.
std::optional<Status> certain_status(const Estimate &estimate, double tolerance, double doubt)
{
  // How far the rounding level can fall short: the root of the number of entries in a row.
  constexpr double shortfall = 16;
  const double low = estimate.answer.residual / doubt;
  const double high = estimate.answer.residual * doubt;
  if (high <= tolerance)
    return Status::converged;
  if (low <= tolerance)
    return std::nullopt;
  if (high < largest_rounding_residual && high <= estimate.rounding_level * sketch_margin)
    return Status::rounding_limit;
  if (low >= largest_rounding_residual || low > shortfall * estimate.rounding_level)
    return Status::not_converged;
  return std::nullopt;
}
} // namespace

std::vector<std::size_t> worst_first(const std::vector<Estimate> &estimates)
{
  std::vector<std::size_t> order(estimates.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](std::size_t a, std::size_t b)
                   { return estimates[a].answer.residual > estimates[b].answer.residual; });
  return order;
}

std::vector<Answer> confirm(const Task &task, std::size_t source, const ReducedSolution &solution,
                            const std::vector<Estimate> &estimates)
{
  constexpr int checks_per_status = 3;
  const double tolerance = task.options.tolerance;
  double doubt = 1 / sketch_margin;
  std::array<int, 3> checks_made{};
  std::size_t n_recomputed = 0;

  std::vector<Answer> answers(estimates.size());
  for (const std::size_t index : worst_first(estimates))
  {
    const Estimate &estimate = estimates[index];
    Answer &answer = answers[index] = estimate.answer;
    const std::optional<Status> status = certain_status(estimate, tolerance, doubt);
    if (estimate.is_exact || answer.norm == 0)
      answer.status = answer.residual == 0 ? Status::converged : Status::not_converged;
    else if (status && checks_made[static_cast<int>(*status)]++ >= checks_per_status)
      answer.status = *status;
    else
    {
      answer = task.judge(answer.mu, source, solution.evaluate(answer.mu));
      if (answer.residual > tolerance / 100 && estimate.answer.residual > 0)
        doubt = std::max(doubt, 1.2 * answer.residual / estimate.answer.residual);
      task.show_progress("residuals recomputed in full: " + std::to_string(++n_recomputed));
    }
  }
  return answers;
}
} // namespace infgmres
