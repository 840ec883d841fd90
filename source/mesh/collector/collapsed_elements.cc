// Meshers write a triangle as a quadrilateral with one node twice, and likewise in 3D.

#include "mesh/collector/collector.h"

#include <infgmres/base/errors.h>

#include <algorithm>

namespace infgmres
{
namespace
{
using Labels = std::vector<Collector::Label>;

/// The first of each, in their order.
Labels distinct(const Labels &labels)
{
  Labels kept;
  for (const Collector::Label label : labels)
    if (std::count(kept.begin(), kept.end(), label) == 0)
      kept.push_back(label);
  return kept;
}

/// The corners of the pyramid or prism with these @p faces, or none.
Labels corners_of_solid(const Labels &corners, const std::vector<Labels> &faces)
{
  std::array<std::vector<Labels>, 5> by_size;
  for (const Labels &face : faces)
    by_size.at(face.size()).push_back(face);
  if (corners.size() == 5 && by_size[4].size() == 1 && by_size[3].size() == 4)
  {
    Labels base_first = by_size[4][0];
    base_first.insert(base_first.end(), corners.begin(), corners.end());
    return distinct(base_first);
  }
  if (corners.size() != 6 || by_size[4].size() != 3 || by_size[3].size() != 2)
    return {};
  Labels prism = by_size[3][0];
  const Labels &top = by_size[3][1];
  for (const Collector::Label corner : by_size[3][0])
    for (const Labels &side : by_size[4])
      for (std::size_t k = 0; k < side.size(); ++k)
        for (const Collector::Label next : {side[(k + 1) % 4], side[(k + 3) % 4]})
          if (side[k] == corner && std::count(top.begin(), top.end(), next) > 0)
            prism.push_back(next);
  return distinct(prism).size() == corners.size() ? distinct(prism) : Labels();
}
} // namespace

bool Collector::uncollapse(std::size_t number)
{
  Element &element = elements[number];
  const ElementKind &kind = kind_of(element);
  const auto first = element.nodes.begin();
  const auto end = first + kind.n_corners;
  if (std::all_of(first, end, [&](Label corner) { return std::count(first, end, corner) == 1; }))
    return true;
  const Labels given(first, end);
  Labels corners = distinct(given);

  std::vector<Labels> faces;
  for (std::size_t face = 0; face < kind.faces.size(); ++face)
    faces.push_back(distinct(face_of(number, face)));
  if (element.dimension == 3 && corners.size() > 4)
    corners = corners_of_solid(corners, faces);
  if (corners.size() <= element.dimension)
    return false;

  // Each edge that is left keeps its middle node.
  std::map<std::set<Label>, Label> middles;
  for (std::size_t k = kind.n_corners; k < kind.nodes.size(); ++k)
    if (const std::string_view ends = kind.nodes[k]; ends.size() == 2)
      middles.try_emplace({given[ends[0] - '0'], given[ends[1] - '0']}, element.nodes[k]);
  element.nodes = corners;
  if (middles.empty())
    return true;
  const auto quadratic = std::find_if(element_kinds().begin(), element_kinds().end(),
                                      [&](const auto &one)
                                      {
                                        return one.first.first == element.dimension &&
                                               one.second.n_corners == corners.size() &&
                                               one.first.second > corners.size();
                                      });
  for (const std::string_view ends : quadratic->second.nodes)
    if (ends.size() == 2)
    {
      const auto middle = middles.find({corners[ends[0] - '0'], corners[ends[1] - '0']});
      if (middle == middles.end())
        return false;
      element.nodes.push_back(middle->second);
    }
  return true;
}

void Collector::uncollapse_all()
{
  const unsigned int top = top_dimension();
  std::size_t n_kept = 0;
  for (std::size_t number = 0; number < elements.size(); ++number)
    if (uncollapse(number))
      std::swap(elements[n_kept++], elements[number]);
    else if (elements[number].dimension == top)
      throw InputError("an element at the node " + label_text(elements[number].nodes[0]) +
                       " has a node twice, and so is flat or of no shape that is known. Remove it, "
                       "or mesh that part again.");
  elements.resize(n_kept);
}
} // namespace infgmres
