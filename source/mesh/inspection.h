#pragma once

#include "mesh/cells/steps.h"

// What a user should see of a mesh, to know that it is the one that was meant.
namespace infgmres
{
/// Lines for the log: the bounding box, and the size of each region and boundary.
std::vector<std::string> describe(const CoarseMesh &mesh, const std::vector<Border> &borders,
                                  const std::vector<Surface> &surfaces);

/// A point at which two cells touch without sharing a face, if there is one.
std::optional<Position> find_loose_contact(const CoarseMesh &mesh,
                                           const std::vector<Border> &borders);
} // namespace infgmres
