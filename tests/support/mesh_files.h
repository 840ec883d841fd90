#pragma once

#include <array>
#include <string>
#include <vector>

// The text of small meshes in Gmsh's format 2.2.
namespace infgmres::test
{
/// The unit disc as 6 triangles, or the unit ball as 8 tetrahedra, with straight sides.
std::string coarse_ball(int dimension);

/**
 * A box of this @p size in a grid of cubes, each cut into simplices if that is asked for. The nodes
 * are numbered at random, and each cell starts from a random corner. The region 1 is where x is
 * below its middle, and 2 is the rest. The boundaries 1 and 2 are the ends in x.
 */
std::string shuffled_box(const std::vector<double> &size, const std::vector<int> &n_cells,
                         bool as_simplices);
} // namespace infgmres::test
