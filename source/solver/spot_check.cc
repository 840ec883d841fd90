#include "solver/spot_check.h"

#include "base/spread.h"
#include "base/text.h"
#include "solver/direct.h"
#include "solver/values.h"

#include <algorithm>

namespace infgmres
{
namespace
{
/// The value at which ‖x‖ stands out most from its neighbors; or, if it has no peak, is largest.
std::size_t sharpest_peak(const std::vector<std::size_t> &band, const std::vector<double> &norms)
{
  std::size_t peak = *std::max_element(
      band.begin(), band.end(), [&](std::size_t a, std::size_t b) { return norms[a] < norms[b]; });
  double sharpest = 1;
  for (std::size_t k = 1; k + 1 < band.size(); ++k)
  {
    const double over_left = norms[band[k]] / norms[band[k - 1]];
    const double over_right = norms[band[k]] / norms[band[k + 1]];
    if (over_left >= 1 && over_right >= 1 && over_left * over_right > sharpest)
    {
      sharpest = over_left * over_right;
      peak = band[k];
    }
  }
  return peak;
}

std::vector<std::size_t> choose_values(const Task &task, const SweepResult &result)
{
  std::vector<std::size_t> solved;
  std::vector<double> norms(task.values.size());
  std::vector<double> residuals(task.values.size());
  for (std::size_t index = 0; index < task.values.size(); ++index)
  {
    const auto first =
        result.answers.begin() + static_cast<std::ptrdiff_t>(index * task.n_sources());
    const auto last = first + static_cast<std::ptrdiff_t>(task.n_sources());
    for (auto answer = first; answer != last; ++answer)
    {
      norms[index] = std::hypot(norms[index], answer->norm);
      residuals[index] = std::max(residuals[index], answer->residual);
    }
    if (std::none_of(first, last,
                     [](const Answer &answer) { return answer.status == Status::not_converged; }))
      solved.push_back(index);
  }
  if (solved.empty())
    return {};
  sort_along_band(solved, task.values);

  std::vector<std::size_t> candidates{sharpest_peak(solved, norms),
                                      *std::max_element(solved.begin(), solved.end(),
                                                        [&](std::size_t a, std::size_t b)
                                                        { return residuals[a] < residuals[b]; })};
  const std::size_t count = task.options.spot_checks;
  for (const std::size_t n_spread : {std::max<std::size_t>(count, 2) - 2, count + 2})
    for (const std::size_t place : evenly_spread(solved.size(), n_spread))
      candidates.push_back(solved[place]);
  std::vector<std::size_t> chosen;
  for (const std::size_t index : candidates)
    if (chosen.size() < count && std::count(chosen.begin(), chosen.end(), index) == 0)
      chosen.push_back(index);
  return chosen;
}
} // namespace

std::vector<SpotCheck> spot_check(const Task &task, const SweepResult &result)
{
  std::vector<SpotCheck> checks;
  for (const std::size_t index : choose_values(task, result))
  {
    const Complex mu = task.values[index];
    task.show_progress("spot check at mu = " + rounded_text(mu));
    const auto [x, answers] = solve_directly(task, mu);
    for (std::size_t source = 0; source < task.n_sources(); ++source)
    {
      Vector difference(result.solution->evaluate(mu, source));
      difference.add(-1, x[source]);
      const double distance = difference.norm();
      checks.push_back(
          {index, source,
           distance == 0 ? 0 : distance / std::max(answers[source].norm, 1e-300 * distance),
           answers[source].residual});
    }
  }
  return checks;
}
} // namespace infgmres
