#include "fem/output/derived_field.h"

#include "algebra/matrices/sparse.h"
#include "base/text.h"
#include "fem/output/fields.h"

#include <algorithm>

namespace infgmres
{
namespace
{
std::vector<Setting> words_of(const Setting &list)
{
  std::vector<Setting> words;
  for (const Setting &item : list.items())
    for (const Setting &word : item.split(','))
      words.push_back(word);
  return words;
}
} // namespace

bool DerivedField::is_valid() const
{
  return is_plain_name(name) && is_plain_name(name + suffix) &&
         components.size() >= (is_stress ? 3 : 1) && components.size() <= (is_stress ? 6 : 3) &&
         std::all_of(components.begin(), components.end(), is_plain_name);
}

SmallVector DerivedField::values(const Vector &x, const SweepPoint &point, std::size_t n_rows) const
{
  SmallVector sum(n_rows);
  for (const auto &[function, matrix] : terms)
  {
    const Vector part = multiply(*matrix, x);
    const Complex factor = function.at(point);
    for (int i = 0; i < part.local_size(); ++i)
      sum[i] += factor * part[i];
  }
  return sum;
}

/// The square of the von Mises stress is a quadratic form q. For Re(σ exp(-iωt)) it swings about
/// q(σ, conj σ)/2, with the amplitude |q(σ, σ)|/2.
double peak_von_mises(const SmallVector &stress)
{
  double mean = 0;
  Complex swing = 0;
  for (std::size_t k = 0; k < stress.size(); ++k)
  {
    const Complex part =
        k < 3 ? std::sqrt(0.5) * (stress[k] - stress[(k + 1) % 3]) : std::sqrt(3) * stress[k];
    mean += std::norm(part);
    swing += part * part;
  }
  return std::sqrt((mean + std::abs(swing)) / 2);
}

std::vector<std::string> derived_names(const Setting &list, const std::set<std::string> &offered)
{
  std::vector<std::string> names;
  for (const Setting &word : words_of(list))
  {
    const auto name =
        std::find_if(offered.begin(), offered.end(),
                     [&](const std::string &one)
                     { return word.is(one) || (word.is("intensity") && one == "velocity"); });
    if (name == offered.end())
      word.fail("there is no " + quote(word.text()) + " here. " +
                (offered.empty()
                     ? "Remove this key."
                     : "The quantities are: " + join({offered.begin(), offered.end()}) + ".") +
                " A saved basis has only those of its run.");
    if (std::find(names.begin(), names.end(), *name) == names.end())
      names.push_back(*name);
  }
  return names;
}

bool asks_for(const Setting &list, const std::string &quantity)
{
  const std::vector<Setting> words = words_of(list);
  return std::any_of(words.begin(), words.end(),
                     [&](const Setting &word) { return word.is(quantity); });
}
} // namespace infgmres
