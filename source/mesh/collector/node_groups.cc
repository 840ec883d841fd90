// A group of nodes stands for faces. But a face may have all its corners in a group by accident,
// as a triangle in the corner of a duct's end has in the group of the walls.

#include "mesh/collector/collector.h"
#include "mesh/position.h"

#include <algorithm>

namespace infgmres
{
namespace
{
using Label = Collector::Label;

struct GroupFace
{
  std::vector<Label> corners;
  Position normal;
};

/// Whether two faces meet at less than 40°, whichever way their normals point.
bool are_in_line(const GroupFace &a, const GroupFace &b)
{
  constexpr double least_cosine = 0.766;
  return std::abs(dot(a.normal, b.normal)) > least_cosine * length(a.normal) * length(b.normal);
}

/// The outer faces of a 3D mesh around each node.
using Fans = std::unordered_map<Label, std::vector<const GroupFace *>>;

/// Those of the @p chosen whose corners all belong to chosen faces at an angle to them, and which
/// lie in a surface that has faces which are not chosen.
std::set<const GroupFace *> chosen_by_accident(const std::set<const GroupFace *> &chosen,
                                               const Fans &fans)
{
  const auto is_on_rim = [&](const GroupFace *face)
  {
    const auto is_shared = [&](Label corner)
    {
      return std::any_of(fans.at(corner).begin(), fans.at(corner).end(),
                         [&](const GroupFace *other)
                         { return chosen.count(other) > 0 && !are_in_line(*face, *other); });
    };
    return std::all_of(face->corners.begin(), face->corners.end(), is_shared);
  };
  const auto neighbors_of = [&](const GroupFace *face)
  {
    std::map<const GroupFace *, int> shared_corners;
    std::vector<const GroupFace *> neighbors;
    for (const Label corner : face->corners)
      for (const GroupFace *other : fans.at(corner))
        if (other != face && ++shared_corners[other] == 2 && are_in_line(*face, *other))
          neighbors.push_back(other);
    return neighbors;
  };

  std::vector<const GroupFace *> waiting;
  for (const GroupFace *face : chosen)
    for (const GroupFace *other : neighbors_of(face))
      if (chosen.count(other) == 0)
        waiting.push_back(face);
  std::set<const GroupFace *> accidents;
  while (!waiting.empty())
  {
    const GroupFace *face = waiting.back();
    waiting.pop_back();
    if (chosen.count(face) > 0 && is_on_rim(face) && accidents.insert(face).second)
      for (const GroupFace *other : neighbors_of(face))
        waiting.push_back(other);
  }
  return accidents;
}
} // namespace

void Collector::add_faces_of_node_groups()
{
  // The faces that touch a group, by their sorted corners, each with the number of its cells.
  const unsigned int top = top_dimension();
  std::map<std::vector<Label>, std::pair<GroupFace, int>> faces;
  for (std::size_t element = 0; element < elements.size(); ++element)
    for (std::size_t face = 0; dimension_of(element) == top && face < n_faces(element); ++face)
      if (const std::vector<Label> corners = face_of(element, face);
          std::any_of(corners.begin(), corners.end(),
                      [&](Label corner) { return node_groups.count(corner) > 0; }))
      {
        std::vector<Label> key = corners;
        std::sort(key.begin(), key.end());
        ++faces.try_emplace(key, GroupFace{corners, {}}, 0).first->second.second;
      }

  Fans fans;
  // For each group, the inner and the outer faces whose corners are all in it.
  std::map<int, std::array<std::set<const GroupFace *>, 2>> chosen;
  for (auto &[key, entry] : faces)
  {
    auto &[face, n_cells] = entry;
    const auto place = [&, &face = face](std::size_t k)
    { return mesh.nodes[index_of(face.corners[k % face.corners.size()])]; };
    face.normal = cross(place(2) - place(0), place(3) - place(1));
    std::map<int, std::size_t> counts;
    for (const Label corner : face.corners)
    {
      if (n_cells == 1)
        fans[corner].push_back(&face);
      if (const auto own = node_groups.find(corner); own != node_groups.end())
        for (const int group : own->second)
          if (++counts[group] == face.corners.size())
            chosen[group][n_cells == 1 ? 1 : 0].insert(&face);
    }
  }

  std::map<const GroupFace *, std::vector<int>> groups;
  for (const auto &[group, lists] : chosen)
  {
    const auto &[inner, outer] = lists;
    const std::set<const GroupFace *> accidents =
        top == 3 ? chosen_by_accident(outer, fans) : std::set<const GroupFace *>();
    std::set<Label> outer_nodes;
    for (const GroupFace *face : outer)
      if (accidents.count(face) == 0)
      {
        groups[face].push_back(group);
        outer_nodes.insert(face->corners.begin(), face->corners.end());
      }
    // A group that is all on the outside means no inner faces.
    bool reaches_inside = false;
    for (const GroupFace *face : inner)
      for (const Label corner : face->corners)
        reaches_inside = reaches_inside || outer_nodes.count(corner) == 0;
    for (const GroupFace *face : reaches_inside ? inner : std::set<const GroupFace *>())
      groups[face].push_back(group);
  }
  for (const auto &[key, entry] : faces)
    if (const auto own = groups.find(&entry.first); own != groups.end())
      elements.push_back({top - 1, entry.first.corners, own->second});
}
} // namespace infgmres
