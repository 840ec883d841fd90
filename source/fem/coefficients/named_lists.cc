#include "fem/coefficients/named_lists.h"

#include "base/quotes.h"
#include "base/text.h"

#include <algorithm>

namespace infgmres
{
namespace
{
Ids look_up(const Setting &where, const Names &names, const std::string &noun)
{
  if (const auto exact = names.find(where.text()); exact != names.end())
    return exact->second;

  Ids found;
  std::vector<std::string> known{"all"};
  for (const auto &[name, ids] : names)
  {
    if (where.is(name) || where.is("all"))
      found.insert(ids.begin(), ids.end());
    known.push_back(name);
  }
  if (names.empty())
    where.fail("the mesh names no " + noun + "s. In a mesh file, put them into a group.");
  if (found.empty())
    where.fail("unknown " + noun + " " + quote(where.text()) + ". The " +
               (noun == "boundary" ? "boundaries" : noun + "s") + " are: " + join(known) + ".");
  return found;
}

void separate(BoundaryCondition &a, BoundaryCondition &b)
{
  if (a.where.is("all") != b.where.is("all"))
  {
    BoundaryCondition &rest = a.where.is("all") ? a : b;
    for (const unsigned int id : (a.where.is("all") ? b : a).ids)
      rest.ids.erase(id);
  }
  else if (std::find_first_of(a.ids.begin(), a.ids.end(), b.ids.begin(), b.ids.end()) !=
           a.ids.end())
    b.where.fail(quote(b.where.text()) + " overlaps " + quote(a.where.text()) + " in " +
                 a.where.key() + ". Name each part once.");
}
} // namespace

BoundaryConditions read_named_list(const Setting &list, const Names &names, const std::string &noun,
                                   const std::string &usual)
{
  BoundaryConditions conditions;
  for (const Setting &item : list.items())
  {
    const auto [where, value] =
        usual.empty() || find_unquoted(item.text(), ':') != std::string::npos
            ? item.split_once(':', "'" + noun + ": value'")
            : std::pair(item, Setting(item.key(), usual, item.origin()));
    for (const Setting &name : where.split(','))
    {
      BoundaryCondition condition{name, look_up(name, names, noun), value};
      for (BoundaryCondition &earlier : conditions)
        separate(earlier, condition);
      conditions.push_back(condition);
    }
  }
  return conditions;
}

Ids read_names(const Setting &list, const Names &names, const std::string &noun)
{
  Ids ids;
  for (const Setting &name : list.split(','))
    ids.merge(look_up(name, names, noun));
  return ids;
}

Names with_inner_faces(const Names &boundaries, const Names &inner_faces)
{
  Names names = boundaries;
  for (const auto &[name, ids] : inner_faces)
    if (std::none_of(boundaries.begin(), boundaries.end(),
                     [&name = name](const auto &outer) { return fold(outer.first) == fold(name); }))
      names[name] = ids;
  return names;
}

void make_exclusive(BoundaryConditions &first, BoundaryConditions &second)
{
  for (BoundaryCondition &a : first)
    for (BoundaryCondition &b : second)
      separate(a, b);
}
} // namespace infgmres
