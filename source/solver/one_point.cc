// The paper's method: choose an expansion point, factorize there, and iterate.

#include "base/text.h"
#include "solver/advice.h"
#include "solver/arnoldi.h"
#include "solver/methods.h"
#include "solver/reduced_solutions.h"
#include "solver/spectrum.h"
#include "solver/stopping_rule.h"

#include <algorithm>

namespace infgmres
{
namespace
{
/// The center of the smallest rectangle around @p values.
Complex middle_of(const std::vector<Complex> &values)
{
  const auto middle = [&](double (*part)(const Complex &))
  {
    const auto [low, high] = std::minmax_element(
        values.begin(), values.end(), [&](Complex a, Complex b) { return part(a) < part(b); });
    return part(*low) / 2 + part(*high) / 2;
  };
  return {middle([](const Complex &z) { return z.real(); }),
          middle([](const Complex &z) { return z.imag(); })};
}

/// The step from @p center to the farthest value, and to the last of them if there are several.
Complex reach_from(Complex center, const std::vector<Complex> &values)
{
  Complex reach = 0;
  for (const Complex mu : values)
    if (std::abs(mu - center) >= std::abs(reach) * (1 - 1e-12))
      reach = mu - center;
  return reach;
}

std::unique_ptr<Variant> make_variant(const Task &task)
{
  switch (task.options.method)
  {
    case Method::standard:
      return make_standard_variant(task.system);
    case Method::low_rank:
      return make_low_rank_variant(task.system);
    default:
      return make_tensor_variant(task.system, task.options.maximum_iterations);
  }
}

/// One try at the sweep. Throws UnusablePoint if a singularity is too close to the center.
class Attempt
{
public:
  /// Too close is within @p clearance times the distance to the farthest value.
  Attempt(const Task &task, Factorization &factorization, Complex center, double clearance)
      : task(task), factorization(factorization),
        reach(std::abs(reach_from(center, task.values))), point{center,
                                                                task.options.scaling.value_or(
                                                                    reach)},
        nearest_allowed(clearance * reach / point.scale),
        expansion(functions_of(task.system.terms()), point)
  {
    if (expansion.radius() < nearest_allowed)
      throw UnusablePoint{
          quote(expansion.limiting_function().to_string()) + " has a pole or a branch point", true};
  }

  SweepResult run()
  {
    task.say("Factorizing A(mu) at mu = " + rounded_text(point.center));
    if (!factorization.factorize(expansion.values()))
      throw UnusablePoint{"A(mu) is singular", false};

    result.answers.resize(task.values.size() * task.n_sources());
    result.statistics.expansion_points = {point.center};
    for (std::size_t source = 0; source < task.n_sources(); ++source)
      iterate(source);
    result.solution = solutions;
    result.advice = advise_on_one_point(task, result, point, expansion);
    return std::move(result);
  }

private:
  void iterate(std::size_t source)
  {
    Arnoldi arnoldi(task.system, source, point, expansion, factorization, make_variant(task));
    StoppingRule rule(task, source, arnoldi.solution());
    bool is_done = arnoldi.is_exhausted() && rule.is_met(true);
    for (unsigned int step = 1; !is_done; ++step)
    {
      arnoldi.step();
      // Rounding hides most singular matrices from the factorization, but not from the first steps.
      if (step <= 4 && arnoldi.growth() * nearest_allowed > 1)
        throw UnusablePoint{"A(mu) is singular, or very nearly so", false};
      is_done = rule.is_met(arnoldi.is_exhausted() || step == task.options.maximum_iterations);
      report({source, 0, step, arnoldi.solution().basis().size(), rule.worst_residual(),
              rule.values_checked(), task.stopwatch.seconds(),
              task.system.communicator().sum(static_cast<double>(arnoldi.local_memory()))});
    }

    for (std::size_t index = 0; index < task.values.size(); ++index)
      result.answers[index * task.n_sources() + source] = rule.answers()[index];
    record_spectrum(source, arnoldi.solution(), rule);
    result.statistics.basis_size += arnoldi.solution().basis().size();
    solutions->add(std::make_shared<KrylovSolution>(arnoldi.solution()), rule.answers());
  }

  void record_spectrum(std::size_t source, const KrylovSolution &solution, StoppingRule &rule)
  {
    std::vector<Resonance> resonances = ritz_resonances(solution, rule.estimator());
    task.system.communicator().broadcast(resonances);
    for (Resonance &resonance : resonances)
      resonance.source = source;
    result.resonances.insert(result.resonances.end(), resonances.begin(), resonances.end());

    const Complex farthest = point.center + reach_from(point.center, task.values);
    if (auto factor = convergence_factor(resonances, point.center, farthest, rule.residuals()))
    {
      factor->source = source;
      result.statistics.convergence_factors.push_back(*factor);
      task.say("Convergence factor at mu = " + rounded_text(farthest) + ": observed " +
               rounded_text(factor->observed) + ", predicted at most " +
               rounded_text(factor->predicted) + " (with " + count_of(factor->outliers, "outlier") +
               ")");
    }
  }

  void report(const Iteration &iteration)
  {
    result.statistics.iterations.push_back(iteration);
    task.show_progress(
        (task.n_sources() > 1 ? "source " + std::to_string(iteration.source + 1) + ", " : "") +
        "iteration " + std::to_string(iteration.number) + ": residual " +
        rounded_text(iteration.residual, 2));
  }

  const Task &task;
  Factorization &factorization;
  double reach;
  ExpansionPoint point;
  double nearest_allowed;
  Expansion expansion;
  std::shared_ptr<ReducedSolutions> solutions =
      std::make_shared<ReducedSolutions>(task.system.rows());
  SweepResult result;
};

SweepResult give_up(const Task &task, const std::string &cause)
{
  SweepResult result;
  const auto zeros = std::make_shared<ReducedSolutions>(task.system.rows());
  for (std::size_t source = 0; source < task.n_sources(); ++source)
    zeros->add(nullptr, {});
  for (const Complex mu : task.values)
    result.answers.insert(result.answers.end(), task.n_sources(), task.no_answer(mu));
  result.solution = zeros;
  result.advice = {"At every expansion point that was tried, " + cause +
                   ". Check the coefficients, and that the boundary conditions fix the solution."};
  return result;
}

SweepResult expand_at_chosen_point(const Task &task, Factorization &factorization)
{
  const Complex center = *task.options.expansion_point;
  try
  {
    return Attempt(task, factorization, center, 1e-12).run();
  }
  catch (const UnusablePoint &fault)
  {
    throw OptionError(OptionError::Option::expansion_point,
                      "at mu = " + rounded_text(center) + ", " + fault.cause +
                          ". Choose another point, or 'automatic'.");
  }
}

SweepResult expand_near_middle(const Task &task, Factorization &factorization)
{
  // A resonance needs only a small step aside. A series reaches no farther than the nearest branch
  // point, so from one of those we go far enough to cover one half of the sweep.
  constexpr std::array<double, 3> past_resonance{0.0618, -0.1237, 0.2143};
  constexpr std::array<double, 3> past_branch_point{0.5618, -0.5618, 0.2763};

  const Complex middle = middle_of(task.values);
  const Complex reach = reach_from(middle, task.values);
  Complex center = middle;
  for (std::size_t moves = 0;; ++moves)
  {
    const bool is_last = moves == past_resonance.size();
    try
    {
      return Attempt(task, factorization, center, is_last ? 0 : 1e-6).run();
    }
    catch (const UnusablePoint &fault)
    {
      if (is_last)
        return give_up(task, fault.cause);
      task.say("At mu = " + rounded_text(center) + ", " + fault.cause +
               ": moving the expansion point.");
      center = middle + reach * (fault.has_no_series ? past_branch_point : past_resonance)[moves];
    }
  }
}
} // namespace

SweepResult solve_from_one_point(const Task &task)
{
  Factorization factorization(task.system);
  SweepResult result = task.options.expansion_point ? expand_at_chosen_point(task, factorization)
                                                    : expand_near_middle(task, factorization);
  record_work(factorization, result.statistics);
  return result;
}
} // namespace infgmres
