#include "formula/interpolant.h"

namespace infgmres
{
std::vector<double> Interpolant::errors(const std::vector<Complex> &values,
                                        const Communicator &communicator) const
{
  std::vector<double> result(values.size());
  std::vector<Complex> f(functions.size());
  for (std::size_t k = communicator.rank(); k < values.size(); k += communicator.size())
  {
    for (std::size_t j = 0; j < f.size(); ++j)
      f[j] = functions[j](values[k]);

    double size = 0;
    double error = 0;
    auto weight = weights.begin();
    for (const Position &x : points)
    {
      Complex rest = formula(x, values[k]);
      size = std::max(size, std::abs(rest));
      for (const Complex factor : f)
        rest -= factor * *weight++;
      error = std::isfinite(std::abs(rest)) ? std::max(error, std::abs(rest))
                                            : std::numeric_limits<double>::infinity();
    }
    result[k] = error == 0 ? 0 : error < size ? error / size : 1;
  }
  communicator.sum(result);
  return result;
}
} // namespace infgmres
