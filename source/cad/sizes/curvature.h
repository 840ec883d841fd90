#pragma once

#include "mesh/position.h"

namespace infgmres::cad
{
struct CurvedPoint
{
  Position place;
  /// The smallest radius of curvature.
  double radius;
};

/// The nodes of Gmsh's mesh at which a curve or surface is not straight.
std::vector<CurvedPoint> curved_points(int dimension, int tag);
} // namespace infgmres::cad
