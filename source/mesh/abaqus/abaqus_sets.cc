#include "mesh/abaqus/abaqus_sets.h"

#include "base/text.h"

#include <algorithm>

namespace infgmres
{
namespace
{
/// A shell's side is the shell itself. With no face named, all count that are on the boundary.
void add_abaqus_face(std::size_t element, const std::string &face, bool is_cell, int group,
                     Collector &mesh)
{
  if (face == "spos" || face == "sneg" || (face.empty() && !is_cell))
    mesh.add_to_group(element, group);
  else if (face.empty())
    for (std::size_t k = 0; k < mesh.n_faces(element); ++k)
      mesh.add_face_to_group(element, k, group);
  else if (const int number = number_in(face); number > 0 && (face[0] == 's' || face[0] == 'e'))
    mesh.add_face_to_group(element, number - 1, group);
  else
    throw InputError("a surface has the face " + quote(face) + ". Name faces S1 to S6.");
}
} // namespace

int number_in(const std::string &name)
{
  std::string digits = "0";
  std::copy_if(name.begin(), name.end(), std::back_inserter(digits),
               [](char c) { return c >= '0' && c <= '9'; });
  return digits.size() > 10 ? 0 : std::stoi(digits);
}

void AbaqusSets::add_to(Collector &mesh) const
{
  std::map<std::string, int> groups;
  const auto groups_of = [&](const Set &set)
  {
    std::vector<int> list(set.number > 0 ? 1 : 0, set.number);
    for (const std::string &name : set.names)
    {
      int &group = groups[fold(name)];
      list.push_back(group != 0 ? group : group = mesh.named_group(name));
    }
    return list;
  };
  const auto for_each_member = [&](const Sets &sets, const auto &visit)
  {
    for (const auto &[key, set] : sets)
      for (const int group : groups_of(set))
        for (const auto &[label, face] : set.members)
          if (const auto element = elements.find(label); element != elements.end())
            visit(element->second, face, group);
  };

  unsigned int top = 0;
  for (const auto &[label, element] : elements)
  {
    top = std::max(top, mesh.dimension_of(element));
    mesh.add_to_group(element, region_numbers.count(label) > 0 ? region_numbers.at(label) : 0);
  }
  for (const Sets *sets : {&element_sets, &materials})
    for_each_member(*sets, [&](std::size_t element, const std::string & /*face*/, int group)
                    { mesh.add_to_group(element, group); });
  for_each_member(surfaces,
                  [&](std::size_t element, const std::string &face, int group) {
                    add_abaqus_face(element, face, mesh.dimension_of(element) == top, group, mesh);
                  });

  for (const auto &[set, thickness] : shell_sections)
  {
    const int group = mesh.named_group("");
    mesh.thickness_of(group) = thickness;
    for (const auto &member : set.members)
      if (const auto element = elements.find(member.first); element != elements.end())
        mesh.add_to_group(element->second, group);
  }

  // Nodes name a boundary unless a surface or a set of shells has their name.
  const auto is_face = [&](const auto &member) {
    return elements.count(member.first) > 0 && mesh.dimension_of(elements.at(member.first)) < top;
  };
  for (const auto &[key, set] : node_sets)
    if (const auto twin = element_sets.find(key);
        surfaces.count(key) == 0 &&
        (twin == element_sets.end() ||
         std::none_of(twin->second.members.begin(), twin->second.members.end(), is_face)))
      for (const int group : groups_of(set))
        for (const auto &member : set.members)
          mesh.add_node_to_group(member.first, group);
}
} // namespace infgmres
