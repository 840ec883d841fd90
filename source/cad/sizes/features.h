#pragma once

#include "cad/cells/curved_cells.h"
#include "cad/sizes/size_field.h"

#include <functional>

// Where the geometry asks for small cells.
namespace infgmres::cad
{
/// Tight bends, short curves, and thin gaps beside curved faces. It changes Gmsh's mesh and sizes.
std::vector<FineSpot> small_features(int dimension);

/// Where the facets crossed, if that is why Gmsh has just failed.
std::vector<FineSpot> crossing_facets();

/// The re-entrant edges of these @p cells, or in 2D their corners, with smaller @p sizes than now.
std::vector<FineSpot> reentrant_edges(const CurvedCells &cells,
                                      const std::function<double(const Position &)> &sizes);
} // namespace infgmres::cad
