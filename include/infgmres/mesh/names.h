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
} // namespace infgmres
