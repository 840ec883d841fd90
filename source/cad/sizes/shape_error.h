#pragma once

#include "cad/cells/curved_cells.h"
#include "cad/sizes/size_field.h"

namespace infgmres::cad
{
/// How far the faces of Gmsh's mesh are from the model's, between their nodes.
struct ShapeError
{
  /// The largest share of a body's volume that lies between the two.
  double share = 0;
  /// The sizes that should take it below the target.
  std::vector<FineSpot> spots;
};

ShapeError shape_error(const CurvedCells &mesh, int order, double target);
} // namespace infgmres::cad
