#include "fem/coefficients/coefficient_reader.h"

#include "base/quotes.h"
#include "base/text.h"
#include "fem/coefficients/named_lists.h"

#include <algorithm>

namespace infgmres
{
namespace
{
/// The colon of "c ? a : b" comes after a question mark.
bool names_a_region(const Setting &item)
{
  return find_unquoted(item.text(), ':') < find_unquoted(item.text(), '?');
}

Setting zero_like(const Setting &setting)
{
  return {setting.key(), "0", setting.origin()};
}
} // namespace

std::vector<CoefficientReader::Item> CoefficientReader::items(const Setting &setting,
                                                              bool is_zero_elsewhere) const
{
  const std::vector<Setting> pieces = setting.items();
  if (pieces.size() <= 1 && !names_a_region(setting))
    return {{needed, pieces.empty() ? setting : pieces.front()}};

  std::vector<Item> list;
  Ids covered = needed ? all_ids(regions) : Ids();
  for (const unsigned int id : needed.value_or(Ids()))
    covered.erase(id);
  for (const auto &[where, ids, value] : read_named_list(setting, regions, "region"))
  {
    Ids own;
    std::copy_if(ids.begin(), ids.end(), std::inserter(own, own.end()),
                 [&](unsigned int id) { return covered.insert(id).second; });
    if (!own.empty())
      list.push_back({own, value});
    else if (!where.is("all"))
      where.fail(quote(where.text()) +
                 " is outside the regions that this key is about. Remove it.");
  }

  Ids rest;
  std::vector<std::string> missing;
  for (const auto &[name, ids] : regions)
    if (!std::includes(covered.begin(), covered.end(), ids.begin(), ids.end()))
    {
      missing.push_back(name);
      std::set_difference(ids.begin(), ids.end(), covered.begin(), covered.end(),
                          std::inserter(rest, rest.end()));
    }
  if (!rest.empty() && !is_zero_elsewhere)
    setting.fail("there is no value for the regions called " + join(missing) +
                 ". Add them, or 'all: value' for the rest.");
  if (!rest.empty())
    list.push_back({rest, zero_like(setting)});
  return list;
}

std::vector<Setting> CoefficientReader::entries(const Setting &setting, std::size_t count)
{
  std::vector<Setting> pieces = setting.split(',');
  if (setting.is("0"))
    pieces.resize(count, setting);
  if (pieces.size() != count)
    setting.fail(quote(setting.text()) + " has " + count_of(pieces.size(), "formula") + ". Give " +
                 std::to_string(count) +
                 (count > 1 ? ", separated by commas." : ", and write decimals with '.'."));
  return pieces;
}

template <typename Entries>
std::vector<Coefficient>
CoefficientReader::collect(const Setting &setting, const std::vector<Item> &list, std::size_t count,
                           const Entries &entries_of) const
{
  std::vector<std::vector<Coefficient::Piece>> pieces(count);
  for (const Item &item : list)
  {
    const std::vector<Setting> texts = entries_of(item.value);
    for (std::size_t k = 0; k < count; ++k)
      pieces[k].push_back({formulas.formula(texts[k], dimension), item.regions});
  }
  std::vector<Coefficient> result;
  result.reserve(count);
  for (std::vector<Coefficient::Piece> &entry : pieces)
    result.emplace_back(std::move(entry), setting);
  return result;
}

std::vector<Coefficient> CoefficientReader::vector(const Setting &setting, std::size_t count,
                                                   bool is_zero_elsewhere) const
{
  return collect(setting, items(setting, is_zero_elsewhere), count,
                 [&](const Setting &value) { return entries(value, count); });
}

std::vector<Coefficient> CoefficientReader::tensor(const Setting &setting) const
{
  const std::vector<Item> list = items(setting, false);
  if (std::all_of(list.begin(), list.end(),
                  [](const Item &item) { return item.value.split(',').size() == 1; }))
    return vector(setting, 1);

  const std::size_t n = dimension;
  return collect(setting, list, n * n,
                 [&](const Setting &value)
                 {
                   std::vector<Setting> given = value.split(',');
                   if (given.size() == n * n)
                     return given;
                   if (given.size() != 1 && given.size() != n)
                     value.fail(quote(value.text()) + " has " + count_of(given.size(), "formula") +
                                ". Give one, the " + std::to_string(n) + " of a diagonal, or all " +
                                std::to_string(n * n) + " by rows.");
                   std::vector<Setting> all(n * n, zero_like(value));
                   for (std::size_t d = 0; d < n; ++d)
                     all[d * n + d] = given[d % given.size()];
                   return all;
                 });
}
} // namespace infgmres
