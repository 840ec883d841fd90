#include "fem/boundaries.h"

#include "base/text.h"

#include <algorithm>

namespace infgmres
{
namespace
{
BoundaryIds look_up(const Setting &where, const BoundaryNames &names)
{
  if (const auto exact = names.find(where.text()); exact != names.end())
    return exact->second;

  BoundaryIds found;
  std::vector<std::string> known{"all"};
  for (const auto &[name, ids] : names)
  {
    if (where.is(name) || where.is("all"))
      found.insert(ids.begin(), ids.end());
    known.push_back(name);
  }
  if (found.empty())
    where.fail("unknown boundary " + quote(where.text()) + ". The boundaries are: " + join(known) +
               ".");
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
                 a.where.key() + ". Give each boundary one condition.");
}
} // namespace

BoundaryConditions read_boundary_conditions(const Setting &list, const BoundaryNames &names)
{
  BoundaryConditions conditions;
  for (const Setting &item : list.items())
  {
    const auto [where, value] = item.split_once(':', "'boundary: value'");
    for (const Setting &name : where.split(','))
    {
      BoundaryCondition condition{name, look_up(name, names), value};
      for (BoundaryCondition &earlier : conditions)
        separate(earlier, condition);
      conditions.push_back(condition);
    }
  }
  return conditions;
}

void make_exclusive(BoundaryConditions &first, BoundaryConditions &second)
{
  for (BoundaryCondition &a : first)
    for (BoundaryCondition &b : second)
      separate(a, b);
}
} // namespace infgmres
