#pragma once

#include <map>
#include <set>
#include <string>

namespace infgmres
{
/// Boundary ids or material ids of the mesh.
using Ids = std::set<unsigned int>;

/// What the user may call the parts of a mesh. Numbers are names too, and parts may overlap.
using Names = std::map<std::string, Ids>;

/// The ids of inner faces start here, above those of the boundary.
constexpr unsigned int first_inner_face_id = 1U << 30;

/// Those of named edges start here. In 2D, an edge is a point.
constexpr unsigned int first_edge_id = 1U << 31;

inline Ids all_ids(const Names &names)
{
  Ids all;
  for (const auto &[name, ids] : names)
    all.insert(ids.begin(), ids.end());
  return all;
}
} // namespace infgmres
