#pragma once

#include "mesh/cells/steps.h"

// Warnings of what spoils a solution without a sign. They judge the cells as the file has them.
namespace infgmres
{
/// Of neighbouring cells with angles near 180 degrees, if there are any.
std::optional<std::string> warn_of_slivers(const CoarseMesh &mesh);

/// Of a curved surface that is made of flat faces, if they cut off enough to matter and it is none
/// of the declared @p surfaces.
std::optional<std::string> warn_of_facets(const CoarseMesh &mesh,
                                          const std::vector<Border> &borders,
                                          const std::vector<Surface> &surfaces);
} // namespace infgmres
