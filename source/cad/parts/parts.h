#pragma once

#include "cad/cells/curved_cells.h"
#include "cad/model/bodies.h"
#include "mesh/conditions.h"

namespace infgmres::cad
{
/// A body or one of its faces. Lengths are after scaling.
struct Part
{
  int dimension;
  int tag;
  /// What the user calls it.
  int number;
  /// "plane", "inner cylinder"
  std::string kind;
  double measure;
  Bounds box;
  /// A condition holds on all of the part if it does at these.
  std::vector<Position> points;
  /// Of the space that it lies in.
  unsigned int n_coordinates = 3;
};

/// The faces and then the bodies of the @p mesh that Gmsh holds. @p scale multiplies lengths.
std::vector<Part> describe_parts(const CurvedCells &mesh, double scale, const Groups &groups,
                                 unsigned int n_coordinates);

/// Add a group for each part and for each name. Throws an InputError if a condition names nothing.
void add_groups(const std::vector<Part> &parts, const Conditions &conditions, Groups &groups);

/// Make them the physical groups of Gmsh's model.
void set_physical_groups(const Groups &groups);

/// "from (0, 0) to (1, 2)"
std::string text_of(const Bounds &box, int dimension);

/// The box around all parts.
Bounds box_of(const std::vector<Part> &parts);

/// "Surface 3: plane, area 12, from (0, 0, 0) to (4, 3, 0), called 'floor'"
std::vector<std::string> inventory(const std::vector<Part> &parts, const Groups &groups);

/// "curve", "surface" or "volume"
std::string noun_for(int dimension);
} // namespace infgmres::cad
