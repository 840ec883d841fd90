#include "formula/points.h"

#include "base/text.h"

#include <infgmres/base/errors.h>

#include <algorithm>
#include <set>

namespace infgmres
{
namespace
{
bool comes_before(Complex a, Complex b)
{
  return std::pair(a.real(), a.imag()) < std::pair(b.real(), b.imag());
}
} // namespace

Combination::Combination(std::vector<Entry> entries)
    : list(std::make_shared<const std::vector<Entry>>(std::move(entries)))
{
}

const std::vector<Combination::Entry> &Combination::entries() const
{
  static const std::vector<Entry> none;
  return list ? *list : none;
}

Complex Combination::operator[](const std::string &name) const
{
  for (const Entry &entry : entries())
    if (entry.first == name)
      return entry.second;
  throw InputError("the parameter " + quote(name) +
                   " has no value here. Give one, as in a SweepPoint.");
}

bool operator==(const Combination &a, const Combination &b)
{
  return &a.entries() == &b.entries() || a.entries() == b.entries();
}

bool operator<(const Combination &a, const Combination &b)
{
  return std::lexicographical_compare(
      a.entries().begin(), a.entries().end(), b.entries().begin(), b.entries().end(),
      [](const Combination::Entry &one, const Combination::Entry &other)
      { return comes_before(one.second, other.second); });
}

bool operator==(const SweepPoint &a, const SweepPoint &b)
{
  return a.mu == b.mu && a.parameters == b.parameters;
}

bool operator<(const SweepPoint &a, const SweepPoint &b)
{
  return a.mu == b.mu ? a.parameters < b.parameters : comes_before(a.mu, b.mu);
}

std::vector<std::string> names_of(const Combination &combination)
{
  std::vector<std::string> names;
  for (const auto &[name, value] : combination.entries())
    names.push_back(name);
  return names;
}

std::vector<SweepPoint> grid_of(const std::vector<Complex> &values,
                                const std::vector<Combination> &combinations)
{
  std::vector<SweepPoint> points;
  points.reserve(values.size() * std::max<std::size_t>(combinations.size(), 1));
  for (const Combination &combination :
       combinations.empty() ? std::vector<Combination>(1) : combinations)
    for (const Complex mu : values)
      points.push_back({mu, combination});
  return points;
}

std::vector<Complex> mu_of(const std::vector<SweepPoint> &points)
{
  std::vector<Complex> values(points.size());
  std::transform(points.begin(), points.end(), values.begin(),
                 [](const SweepPoint &point) { return point.mu; });
  return values;
}

std::vector<Combination> combinations_of(const std::vector<SweepPoint> &points)
{
  std::set<Combination> seen;
  std::vector<Combination> combinations;
  for (const SweepPoint &point : points)
    if ((combinations.empty() || !(combinations.back() == point.parameters)) &&
        seen.insert(point.parameters).second)
      combinations.push_back(point.parameters);
  return combinations;
}

std::string text_of(const Combination &combination)
{
  std::vector<std::string> parts;
  for (const auto &[name, value] : combination.entries())
    parts.push_back(name + " = " + rounded_text(value));
  return join(parts);
}

std::string text_of(const SweepPoint &point)
{
  return "mu = " + rounded_text(point.mu) +
         (point.parameters.entries().empty() ? "" : ", " + text_of(point.parameters));
}
} // namespace infgmres
