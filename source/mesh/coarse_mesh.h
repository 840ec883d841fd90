#pragma once

#include "base/communicator.h"
#include "mesh/cells/cell_part.h"
#include "mesh/cells/surface.h"
#include "mesh/readers/element_mesh.h"

#include <infgmres/mesh/names.h>

namespace infgmres
{
/// What becomes of a mesh whose cells are not all lines, quadrilaterals or hexahedra.
enum class Cells
{
  /// Each is cut into one cube for each of its corners, since p4est can refine only those.
  cut,
  as_given
};

/// The vertices, edges, triangles and tetrahedra of a mesh of simplices.
using SimplexCounts = std::array<double, 4>;

/// What a run says of its mesh file.
struct MeshReport
{
  /// Those of the file, if it had simplices alone and they were cut; or else zeros.
  SimplexCounts uncut_counts{};
  std::vector<std::string> lines;
  std::vector<std::string> warnings;
  /// Whether the file says that some of its boundaries are periodic.
  bool is_periodic = false;
};

struct OuterFace
{
  std::size_t cell;
  const CellPart *part;
};

/// A mesh of cubes or of simplices, in any dimension. CellPart has the order of the corners.
struct CoarseMesh
{
  unsigned int dimension = 0;
  bool is_simplex = false;
  std::vector<Position> vertices;

  /// The vertices of each cell, and its material id.
  std::vector<unsigned int> cells;
  std::vector<unsigned int> materials;

  /// For the faces that are in a physical group. The others have the id 0.
  std::map<CellPart::Key, unsigned int> boundary_ids;

  Names regions;
  Names boundaries;
  Names inner_faces;

  /// How far a second-order mesh has the middle of a part from where a straight cell has it.
  std::map<CellPart::Key, Position> bulges;

  /// The index of the declared surface on which a part lies.
  std::map<CellPart::Key, unsigned int> surfaces;

  /// The faces that have one cell. Only the process that reads the file has them.
  std::vector<OuterFace> outer_faces;

  MeshReport report;

  const std::vector<CellPart> &parts() const { return CellPart::all(dimension, is_simplex); }
  unsigned int n_corners() const { return is_simplex ? dimension + 1 : 1U << dimension; }
  const unsigned int *corners(std::size_t cell) const { return &cells[cell * n_corners()]; }
};

/// The corners of one cell, and how its edges and faces depart from straight ones.
struct Bends
{
  Bends(const CoarseMesh &mesh, const unsigned int *vertices, const std::vector<Surface> &surfaces);

  bool is_empty() const { return bulges.empty() && attachments.empty(); }

  unsigned int dimension;
  std::array<Position, 8> corners{};
  std::vector<std::pair<const CellPart *, Position>> bulges;
  std::vector<std::pair<const CellPart *, Surface>> attachments;
};

/// The map from the unit cell onto a coarse cell.
struct CellMap
{
  CellMap(const CoarseMesh &mesh, const unsigned int *vertices,
          const std::vector<Surface> &surfaces);

  std::function<Position(const Position &)> place;
  bool is_straight;
};

struct MeshRequest
{
  Setting file;
  unsigned int dimension;
  Cells cells;
  /// Boundaries and interfaces follow these.
  std::vector<Surface> surfaces{};
  /// It multiplies the file's coordinates.
  double scale = 1;
  /// The names of the inner faces along which the mesh is to be slit.
  std::vector<Setting> slits{};
};

/// Read a mesh file on rank 0 for all ranks. Throws an InputError about it if it is of no use.
CoarseMesh read_coarse_mesh(const MeshRequest &request, const Communicator &communicator);

// The steps of that. Their InputErrors complete the sentence "'file' ...".

/// For each vertex, the corners of the file's element that it lies between.
using Ancestry = std::vector<std::vector<Position>>;

/// Number the vertices, label the cells and faces, and cut the cells if that is asked for.
CoarseMesh make_cells(const ElementMesh &elements, unsigned int dimension, Cells cells,
                      Ancestry &ancestry);

/// Move the faces of boundaries and interfaces whose ancestors lie on one of the @p surfaces onto
/// it.
void attach(const std::vector<Surface> &surfaces, const Ancestry &ancestry, CoarseMesh &mesh);

/// Give the named inner faces their ids. Along those with the @p slit_names, give each side
/// vertices of its own.
void label_inner_faces(CoarseMesh &mesh, const std::vector<Setting> &slit_names);
} // namespace infgmres
