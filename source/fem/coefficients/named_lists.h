#pragma once

#include <infgmres/fem/coefficient.h>

namespace infgmres
{
/**
 * Read "left, right: value; 3: value; all: value". `all` stands for the parts that the list does
 * not name. If there is a @p usual value, an item may be names alone. Messages call a part a @p
 * noun.
 */
BoundaryConditions read_named_list(const Setting &list, const Names &names,
                                   const std::string &noun = "boundary",
                                   const std::string &usual = "");

/// Read `all`, or names with commas between them.
Ids read_names(const Setting &list, const Names &names, const std::string &noun);

/// The @p boundaries, and those @p inner_faces whose names no boundary has.
Names with_inner_faces(const Names &boundaries, const Names &inner_faces);
} // namespace infgmres
