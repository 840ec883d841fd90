#pragma once

#include "base/communicator.h"
#include "mesh/element_mesh.h"
#include "mesh/surface.h"

#include <infgmres/fem/coefficient.h>

namespace infgmres
{
/**
 * A mesh of lines, quadrilaterals or hexahedra, which p4est can refine.
 *
 * The corners of a cell are listed with x varying fastest. Its *parts* are its corners, edges,
 * faces and interior, numbered from 0 to 3^dimension - 1: digit d in base 3 is twice the coordinate
 * d of the part's middle in the unit cell.
 */
struct CoarseMesh
{
  /// What names a part in all cells that share it: its lowest vertex, and the one opposite.
  using Diagonal = std::pair<unsigned int, unsigned int>;

  unsigned int dimension = 0;
  std::vector<Position> vertices;

  /// 2^dimension vertices for each cell, and its material id.
  std::vector<unsigned int> cells;
  std::vector<unsigned int> materials;

  /// For the faces that are in a physical group. The others have the id 0.
  std::map<Diagonal, unsigned int> boundary_ids;

  Names regions;
  Names boundaries;

  /// How far a second-order mesh has the middle of a part from where a straight cell has it.
  std::map<Diagonal, Position> bulges;

  /// The index of the declared surface on which a part lies.
  std::map<Diagonal, unsigned int> surfaces;

  unsigned int n_corners() const { return 1U << dimension; }
  const unsigned int *corners(std::size_t cell) const { return &cells[cell * n_corners()]; }
};

/// The parts of a cube of some dimension.
struct CubePart
{
  Position middle{};
  /// In increasing order, so opposite corners are equally far from the ends.
  std::vector<unsigned int> corners;
  unsigned int dimension = 0;

  static const std::vector<CubePart> &all(unsigned int dimension);

  CoarseMesh::Diagonal diagonal(const unsigned int *vertices) const;
};

/// The weight of each corner of a straight cell at a point of the unit cell.
std::array<double, 8> corner_weights(const Position &unit, unsigned int dimension);

/**
 * Read a Gmsh, UCD, VTK or Abaqus file on rank 0 for all ranks, and make its boundaries and
 * interfaces follow the @p surfaces. Throws an InputError about @p file if it is of no use.
 */
CoarseMesh read_coarse_mesh(const Setting &file, unsigned int dimension,
                            const std::vector<Surface> &surfaces, const Communicator &communicator);

// The steps of that. Their InputErrors complete the sentence "'file' ...".

/// For each vertex, the corners of the file's element that it lies between.
using Ancestry = std::vector<std::vector<Position>>;

/// Unless all elements are cubes, each is cut into one cube for each of its corners.
CoarseMesh make_cubes(const ElementMesh &elements, unsigned int dimension, Ancestry &ancestry);

/// Move the faces of boundaries and interfaces whose ancestors lie on one of the @p surfaces onto
/// it.
void attach(const std::vector<Surface> &surfaces, const Ancestry &ancestry, CoarseMesh &mesh);
} // namespace infgmres
