#include "formula/interpolant.h"
#include "base/spread.h"
#include "formula/node.h"
#include <map>

namespace infgmres
{
DistinctValues::DistinctValues(const Formula &formula, const std::vector<SweepPoint> &values)
{
  const std::set<std::string> names = internal::parameters_in(formula);
  std::map<std::vector<double>, std::size_t> seen;
  for (const SweepPoint &value : values)
  {
    std::vector<double> key;
    if (internal::Node::of(formula).has_mu)
      key = {value.mu.real(), value.mu.imag()};
    for (const std::string &name : names)
      key.insert(key.end(), {value.parameters[name].real(), value.parameters[name].imag()});
    const auto [entry, is_new] = seen.try_emplace(std::move(key), list.size());
    if (is_new)
      list.push_back(value);
    places.push_back(entry->second);
  }
}

std::vector<double> Interpolant::errors(const std::vector<SweepPoint> &values,
                                        const Communicator &communicator) const
{
  const DistinctValues distinct(formula, values);
  std::vector<double> result(distinct.list.size());
  std::vector<Complex> f(functions.size());
  for (std::size_t k = communicator.rank(); k < result.size(); k += communicator.size())
  {
    for (std::size_t j = 0; j < f.size(); ++j)
      f[j] = functions[j].at(distinct.list[k]);

    double size = 0;
    double error = 0;
    auto weight = weights.begin();
    for (const Position &x : points)
    {
      Complex rest = formula.at(x, distinct.list[k]);
      size = std::max(size, std::abs(rest));
      for (const Complex factor : f)
        rest -= factor * *weight++;
      error = std::isfinite(std::abs(rest)) ? std::max(error, std::abs(rest))
                                            : std::numeric_limits<double>::infinity();
    }
    result[k] = error == 0 ? 0 : error < size ? error / size : 1;
  }
  communicator.sum(result);
  return entries_at(result, distinct.places);
}
} // namespace infgmres
