#pragma once

#include "base/communicator.h"
#include "fem/boundaries.h"

#include <infgmres/formula/formula.h>

#include <filesystem>

namespace infgmres
{
/// A mesh of lines, quadrilaterals or hexahedra, with the corners of each in Gmsh's order.
struct GmshMesh
{
  std::vector<Position> vertices;
  /// 2^dim vertices for each cell.
  std::vector<unsigned int> cells;
  /// 2^(dim - 1) vertices for each face that is in a physical group, and an id above 0 for each.
  std::vector<unsigned int> faces;
  std::vector<unsigned int> face_ids;
  /// The names and numbers of the physical groups. Faces in the same groups have the same id.
  BoundaryNames names;
};

/// Read a .msh file of the given dimension, on rank 0 for all ranks.
GmshMesh read_gmsh(const std::filesystem::path &file, int dimension,
                   const Communicator &communicator);
} // namespace infgmres
