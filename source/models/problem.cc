#include "models/problem.h"

#include "algebra/vectors/maps.h"
#include "base/text.h"
#include <set>

namespace infgmres
{
void warn_of_unsuitable_values(const Problem &problem, const std::vector<Complex> &values, Log &log)
{
  std::set<std::string> given;
  for (const Limit &limit : problem.limits)
  {
    std::optional<Complex> worst;
    double highest = limit.bound;
    for (const Complex mu : values)
      if (const double value = limit.function(Position{}, mu).real(); value > highest)
      {
        highest = value;
        worst = mu;
      }
    if (worst && given.insert(limit.warning).second)
      log.warn("at mu = " + rounded_text(*worst) + ", " + limit.warning);
  }
}

ModelChecks check_interpolants(const Problem &problem, const std::vector<Complex> &values,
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
