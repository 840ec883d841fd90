#include "models/problem.h"

#include "algebra/maps.h"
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

void check_interpolants(const Problem &problem, const std::vector<Complex> &values,
                        double tolerance, SweepResult &sweep)
{
  const std::size_t n_sources = problem.form.sources().size();
  for (const Interpolant &interpolant : problem.interpolants)
  {
    const std::vector<double> errors =
        interpolant.errors(values, communicator_of(problem.form.rows()));
    std::size_t n_failed = 0;
    for (std::size_t k = 0; k < sweep.answers.size(); ++k)
      if (const double error = errors[k / n_sources]; error > Interpolant::allowed_error(tolerance))
      {
        sweep.answers[k].status = Status::not_converged;
        sweep.answers[k].residual = std::max(sweep.answers[k].residual, error);
        ++n_failed;
      }
    if (n_failed > 0)
      sweep.advice.push_back("The interpolation of " + interpolant.name + " does not hold at " +
                             count_of(n_failed / n_sources, "value") +
                             ". Solve them in a narrower sweep of their own, and check that the "
                             "formula has no pole in the domain there.");
  }
}
} // namespace infgmres
