#include "models/problem.h"

#include "algebra/vectors/maps.h"
#include "base/text.h"
#include <set>

namespace infgmres
{
void warn_of_unsuitable_values(const Problem &problem, const std::vector<SweepPoint> &values,
                               Log &log)
{
  std::set<std::string> given;
  for (const Limit &limit : problem.limits)
  {
    std::optional<SweepPoint> worst;
    double highest = limit.bound;
    for (const SweepPoint &point : values)
      if (const double value = limit.function.at(Position{}, point).real(); value > highest)
      {
        highest = value;
        worst = point;
      }
    if (worst && given.insert(limit.warning).second)
      log.warn("at " + text_of(*worst) + ", " + limit.warning);
  }
}

void warn_of_unused_parameters(const Problem &problem, Log &log)
{
  const std::set<std::string> used = parameters_in(problem.form);
  for (const std::string &name : problem.parameters)
    if (used.count(name) == 0)
      log.warn("neither A nor b depends on the parameter " + quote(name) +
               ". Use it in a formula of the model.");
}

double model_tolerance(const SweepOptions &options)
{
  // A resonance magnifies the error of an interpolated coefficient, and no estimate sees that.
  constexpr double amplification = 1000;
  return std::min(options.tolerance,
                  options.error_tolerance.value_or(amplification) / amplification);
}

ModelChecks check_interpolants(const Problem &problem, const std::vector<SweepPoint> &values,
                               double tolerance)
{
  ModelChecks checks;
  std::set<std::size_t> unmodelled;
  for (const Interpolant &interpolant : problem.interpolants)
  {
    const std::vector<double> errors =
        interpolant.errors(values, communicator_of(problem.form.rows()));
    std::size_t n_failed = 0;
    for (std::size_t index = 0; index < values.size(); ++index)
      if (errors[index] > Interpolant::allowed_error(tolerance))
      {
        unmodelled.insert(index);
        ++n_failed;
      }
    if (n_failed > 0)
      checks.advice.push_back("The interpolation of " + interpolant.name + " does not hold at " +
                              count_of(n_failed, "value") +
                              ". Solve them in a narrower sweep of their own, and check that the "
                              "formula has no pole in the domain there.");
  }
  checks.unmodelled_values.assign(unmodelled.begin(), unmodelled.end());
  return checks;
}
} // namespace infgmres
