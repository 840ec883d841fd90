#pragma once

#include "base/setting.h"

#include <map>
#include <set>

namespace infgmres
{
using BoundaryIds = std::set<unsigned int>;

/// What the user may call each part of the boundary. Numbers are names too, and parts may overlap.
using BoundaryNames = std::map<std::string, BoundaryIds>;

/// One name of a list of boundary conditions, with its value.
struct BoundaryCondition
{
  Setting where;
  BoundaryIds ids;
  Setting value;
};

using BoundaryConditions = std::vector<BoundaryCondition>;

/**
 * Read "left, right: value; 3: value; all: value". `all` stands for the parts of the boundary that
 * the list does not name.
 */
BoundaryConditions read_boundary_conditions(const Setting &list, const BoundaryNames &names);

/// Make `all` in each list give way to what the other names, and refuse a boundary that is in both.
void make_exclusive(BoundaryConditions &first, BoundaryConditions &second);
} // namespace infgmres
