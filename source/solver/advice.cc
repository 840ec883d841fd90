#include "solver/advice.h"

#include "base/text.h"

#include <algorithm>

namespace infgmres
{
namespace
{
/// The first function that is not finite at @p mu, or null.
const Formula *undefined_function(const System &system, std::size_t source, Complex mu)
{
  for (const SplitForm::Term &term : system.terms())
    if (!is_finite({term.function(mu)}))
      return &term.function;
  for (const SplitForm::SourceTerm &term : system.sources()[source])
    if (!is_finite({term.function(mu)}))
      return &term.function;
  return nullptr;
}

/// Whether the residual halved over the last few iterations that some source was allowed.
bool was_still_falling(const std::vector<Iteration> &iterations, unsigned int maximum)
{
  const std::size_t span = std::min(10U, maximum - 1);
  for (std::size_t k = 0; k < iterations.size(); ++k)
    if (iterations[k].number == maximum &&
        iterations[k].residual < 0.5 * iterations[k - span].residual)
      return true;
  return false;
}
} // namespace

std::vector<std::string> advise_after_direct_solves(const SweepResult &result)
{
  if (std::none_of(result.answers.begin(), result.answers.end(),
                   [](const Answer &answer) { return answer.status == Status::not_converged; }))
    return {};
  return {"A(mu) is singular there, or nearly so, or a function of mu is not finite. Move these "
          "values a little, add damping, or check that the boundary conditions fix the solution."};
}

std::vector<std::string> advise_on_one_point(const Task &task, const SweepResult &result,
                                             const ExpansionPoint &point,
                                             const Expansion &expansion)
{
  std::vector<std::string> advice;
  double farthest_failure = -1;
  for (std::size_t k = 0; k < result.answers.size(); ++k)
  {
    const Answer &answer = result.answers[k];
    if (answer.status != Status::not_converged)
      continue;
    const Formula *function = undefined_function(task.system, k % task.n_sources(), answer.mu);
    if (function == nullptr)
      farthest_failure = std::max(farthest_failure, std::abs(point.variable(answer.mu)));
    else if (advice.empty())
      advice.push_back(quote(function->to_string()) + " is not finite at mu = " +
                       rounded_text(answer.mu) + ". Leave that value out.");
  }
  if (farthest_failure < 0)
    return advice;

  const unsigned int maximum = task.options.maximum_iterations;
  if (farthest_failure > 0.8 * expansion.radius())
    advice.push_back(
        quote(expansion.limiting_function().to_string()) + " has a pole or a branch point about " +
        rounded_text(expansion.radius() * point.scale, 2) +
        " from the expansion point, mu = " + rounded_text(point.center) +
        ", and values near that distance or beyond it fail. Split the sweep into bands that "
        "keep clear of it.");
  else if (maximum < 30 || was_still_falling(result.statistics.iterations, maximum))
    advice.push_back("The limit of " + count_of(maximum, "iteration") +
                     " ended the run early. Raise 'Maximum iterations', or split the sweep into "
                     "narrower bands.");
  else
    advice.push_back("The residual had stopped falling: these values are too far from the "
                     "expansion point, mu = " +
                     rounded_text(point.center) +
                     ", or A(mu) is singular there. Split the sweep into narrower bands, and check "
                     "that the boundary conditions fix the solution.");
  advice.emplace_back("The method 'automatic' takes as many expansion points as the sweep needs.");
  return advice;
}
} // namespace infgmres
