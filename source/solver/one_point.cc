// The paper's method: choose an expansion point, factorize there, and iterate.

#include "base/text.h"
#include "solver/advice.h"
#include "solver/arnoldi.h"
#include "solver/methods.h"

#include "solver/spectrum.h"
#include "solver/stopping_rule.h"
#include "solver/values.h"

#include <algorithm>

namespace infgmres
{
namespace
{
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
  Attempt(const Task &task, Ledger &ledger, Complex center, double clearance)
      : task(task), ledger(ledger), result(ledger.result),
        reach(std::abs(reach_from(center, task.values))), point{center,
                                                                task.options.scaling.value_or(
                                                                    reach)},
        nearest_allowed(clearance * reach / point.scale),
        expansion(functions_of(task.system.terms()), point)
  {
    if (expansion.radius() < nearest_allowed)
      throw UnusablePoint::singularity_of(expansion.limiting_function());
  }

  void run()
  {
    task.say("Factorizing A(mu) at mu = " + rounded_text(point.center));
    if (!task.factorization().factorize(expansion.values()))
      throw UnusablePoint{"A(mu) is singular", false};

    result.resonances = {};
    result.statistics = {};
    result.statistics.expansion_points = {point.center};
    for (std::size_t source = 0; source < task.n_sources(); ++source)
      iterate(source);
    result.advice = advise_on_one_point(task, result, point, expansion);
  }

private:
  void iterate(std::size_t source)
  {
    Arnoldi arnoldi(task.system, source, point, expansion, task.factorization(),
                    make_variant(task));
    arnoldi.step();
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

    const PiecewiseSolution::Piece piece = std::make_shared<KrylovSolution>(arnoldi.solution());
    for (std::size_t index = 0; index < task.values.size(); ++index)
      ledger.settle(index, source, rule.answers()[index], piece);
    result.statistics.basis_size += piece->size();

    const std::vector<RitzPair> pairs =
        ritz_pairs_of(arnoldi.solution(), rule.estimator(), source, 0);
    for (const RitzPair &pair : pairs)
      result.resonances.push_back(pair.resonance);
    report_convergence_factor(task, pairs, point.center, rule.residuals(), result.statistics);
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
  Ledger &ledger;
  SweepResult &result;
  double reach;
  ExpansionPoint point;
  double nearest_allowed;
  Expansion expansion;
};

void expand_at_chosen_point(const Task &task, Ledger &ledger)
{
  try
  {
    Attempt(task, ledger, *task.options.expansion_point, 1e-12).run();
  }
  catch (const UnusablePoint &fault)
  {
    fault.refuse(*task.options.expansion_point);
  }
}

void expand_near_middle(const Task &task, Ledger &ledger)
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
      return Attempt(task, ledger, center, is_last ? 0 : 1e-6).run();
    }
    catch (const UnusablePoint &fault)
    {
      if (is_last)
        return ledger.give_up(
            "At every expansion point that was tried, " + fault.cause +
            ". Check the coefficients, and that the boundary conditions fix the solution.");
      task.say("At mu = " + rounded_text(center) + ", " + fault.cause +
               ": moving the expansion point.");
      center = middle + reach * (fault.has_no_series ? past_branch_point : past_resonance)[moves];
    }
  }
}
} // namespace

void solve_from_one_point(const Task &task, Ledger &ledger)
{
  if (task.options.expansion_point)
    expand_at_chosen_point(task, ledger);
  else
    expand_near_middle(task, ledger);
}
} // namespace infgmres
