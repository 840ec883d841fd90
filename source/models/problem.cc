#include "models/problem.h"

#include "base/text.h"

#include <algorithm>

namespace infgmres
{
void warn_of_unsuitable_values(const Problem &problem, const std::vector<Complex> &values, Log &log)
{
  for (const Limit &limit : problem.limits)
  {
    const auto beyond =
        std::find_if(values.begin(), values.end(),
                     [&](Complex mu) { return limit.function(mu).real() > limit.bound; });
    if (beyond != values.end())
      log.warn("at mu = " + rounded_text(*beyond) + ", " + limit.warning);
  }
}
} // namespace infgmres
