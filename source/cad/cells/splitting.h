#pragma once

namespace infgmres::cad
{
/**
 * Split the straight simplices in Gmsh's mesh that have two faces on what is one smooth surface.
 * Once curved, such a cell has an angle of 180°, and no move of its nodes can mend that.
 */
void split_flat_corners(int dimension);
} // namespace infgmres::cad
