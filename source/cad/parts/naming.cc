// The names of the parts, and how the user is told of them.

#include "cad/parts/parts.h"

#include <gmsh.h>

#include <algorithm>
#include <cctype>

namespace infgmres::cad
{
namespace
{
[[noreturn]] void refuse_condition(const Condition &condition, int dimension, const Part *closest,
                                   const std::vector<Part> &parts)
{
  const auto space = static_cast<int>(parts.back().n_coordinates);
  const std::string noun = noun_for(dimension);
  condition.text.fail(quote(condition.name.text()) + " names nothing, since " +
                      quote(condition.text.text()) + " holds on all of no " + noun + ". " +
                      (closest != nullptr
                           ? "It holds on a part of " + noun + " " +
                                 std::to_string(closest->number) + ", which reaches " +
                                 text_of(closest->box, space) + ". "
                           : "") +
                      "After 'Scale', the model reaches " + text_of(box_of(parts), space) +
                      ". Leave room for rounding, as in 'abs(x - 2) < 1e-6', or see the " + noun +
                      "s with --validate and no conditions.");
}

std::set<int> entities_where(const Condition &condition, int dimension,
                             const std::vector<Part> &parts)
{
  std::set<int> tags;
  const Part *closest = nullptr;
  double largest_share = 0;
  for (const Part &part : parts)
    if (part.dimension == dimension)
    {
      const double count =
          std::count_if(part.points.begin(), part.points.end(),
                        [&](const Position &x)
                        { return condition.text.blame([&] { return condition.holds(x); }); });
      const double share = count / part.points.size();
      if (share == 1)
        tags.insert(part.tag);
      closest = share > largest_share ? &part : closest;
      largest_share = std::max(largest_share, share);
    }
  if (tags.empty())
    refuse_condition(condition, dimension, closest, parts);
  return tags;
}

Group &group_called(const Setting &name, int dimension, Groups &groups)
{
  int last = 0;
  for (auto &[key, group] : groups)
    if (key.first == dimension)
    {
      if (name.is(group.name))
        return group;
      last = key.second;
    }
  return groups[{dimension, last + 1}] = {name.text(), {}};
}
} // namespace

void add_groups(const std::vector<Part> &parts, const Conditions &conditions, Groups &groups)
{
  for (const Part &part : parts)
    groups[{part.dimension, part.number}].entities.insert(part.tag);
  const int space = parts.back().dimension;
  for (const int dimension : {space - 1, space})
    for (const Condition &one : dimension == space ? conditions.regions : conditions.boundaries)
      group_called(one.name, dimension, groups)
          .entities.merge(entities_where(one, dimension, parts));
}

void set_physical_groups(const Groups &groups)
{
  gmsh::model::removePhysicalGroups();
  for (const auto &[key, group] : groups)
  {
    std::vector<int> tags = entities(key.first);
    tags.erase(std::remove_if(tags.begin(), tags.end(),
                              [&group = group](int tag) { return group.entities.count(tag) == 0; }),
               tags.end());
    if (tags.empty())
      continue;
    gmsh::model::addPhysicalGroup(key.first, tags, key.second);
    if (!group.name.empty())
      gmsh::model::setPhysicalName(key.first, key.second, group.name);
  }
}

std::string text_of(const Bounds &box, int dimension)
{
  // Further digits would show OpenCASCADE's tolerance.
  const double digit = std::pow(10, std::floor(std::log10(box.diagonal())) - 5);
  const auto corner = [&](Position point)
  {
    for (double &coordinate : point)
      coordinate = std::round(coordinate / digit) * digit + 0.0;
    return infgmres::text_of(point, dimension);
  };
  return "from " + corner(box.low) + " to " + corner(box.high);
}

Bounds box_of(const std::vector<Part> &parts)
{
  Bounds box;
  for (const Part &part : parts)
  {
    box.add(part.box.low);
    box.add(part.box.high);
  }
  return box;
}

std::vector<std::string> inventory(const std::vector<Part> &parts, const Groups &groups)
{
  std::vector<std::string> lines;
  for (const Part &part : parts)
  {
    std::vector<std::string> names;
    for (const auto &[key, group] : groups)
      if (key.first == part.dimension && key.second != part.number &&
          group.entities.count(part.tag) > 0)
        names.push_back(quote(group.name.empty() ? std::to_string(key.second) : group.name));
    std::string line = noun_for(part.dimension) + " " + std::to_string(part.number) + ": " +
                       (part.kind.empty() ? "" : part.kind + ", ") +
                       std::array{"length ", "area ", "volume "}[part.dimension - 1] +
                       rounded_text(part.measure, 4) + ", " +
                       text_of(part.box, static_cast<int>(part.n_coordinates)) +
                       (names.empty() ? "" : ", called " + join(names));
    line[0] = std::toupper(line[0]);
    lines.push_back(line);
  }
  return lines;
}

std::string noun_for(int dimension)
{
  return std::array{"curve", "surface", "volume"}[dimension - 1];
}
} // namespace infgmres::cad
