#pragma once

#include "base/communicator.h"
#include "mesh/cells/patch.h"
#include "mesh/cells/surface.h"
#include "mesh/conditions.h"
#include "mesh/readers/element_mesh.h"

#include <infgmres/mesh/names.h>

#include <functional>
#include <memory>

namespace infgmres
{
/// What becomes of a mesh whose cells are not all lines, quadrilaterals or hexahedra.
enum class Cells
{
  /// Each is cut into one cube for each of its corners, since p4est can refine only those.
  cut,
  as_given
};

/**
 * A face of a sheet that is the face of no cell gets a cell behind it, its carrier, in which
 * nothing lives. So it is curved, refined, shared out and numbered as all faces are, and sheets can
 * meet in ways that deal.II's surface meshes do not allow. This is the material of carriers, and
 * the boundary id of their other faces.
 */
constexpr unsigned int carrier_id = first_inner_face_id - 1;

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
  /// The degree that represents the maps of the cells exactly, or 0 if they are no polynomials.
  unsigned int order = 1;
  /// Of all that was read, from however many files.
  std::size_t checksum = 0;

  /// Warnings of what spoils a solution without a sign: cells with angles near 180 degrees, and
  /// curved surfaces that are made of flat faces.
  std::optional<std::string> slivers;
  std::optional<std::string> facets;

  /// For a CAD file: whether the waves decide the size of the cells, and on rank 0 a line for each
  /// surface and volume, and the mesh in Gmsh's format.
  bool takes_cell_sizes = false;
  std::vector<std::string> inventory;
  std::string made_file;
};

/// A mesh of cells of any shapes, in any dimension.
struct CoarseMesh
{
  using Key = UnitCell::Part::Key;

  struct Cell
  {
    const UnitCell &unit_cell() const { return UnitCell::of(shape); }
    unsigned int n_corners() const { return unit_cell().corners.size(); }
    Key key(const UnitCell::Part &part) const { return part.key(vertices.data()); }

    /// Whether a part belongs to the domain. Of a carrier, only the first half of the corners do.
    bool has(const UnitCell::Part &part) const
    {
      return material != carrier_id || part.corner_set < 1U << n_corners() / 2;
    }

    /// Where this corner is in the unit coordinates of the patch.
    Position anchor(unsigned int corner) const;

    /// The same cell, with its vertices in this @p order.
    Cell turned(const std::array<unsigned int, 8> &order) const;

    Shape shape = Shape::point;
    /// In the order of the unit cell.
    std::array<unsigned int, 8> vertices{};
    unsigned int material = 0;

    /// That of the file's element which this cell is, or is cut from. Null if that is straight.
    std::shared_ptr<Patch> patch{};
    /// Each corner is the middle of some corners of that element, which have a bit here.
    std::array<unsigned char, 8> anchors{1, 2, 4, 8, 16, 32, 64, 128};
  };

  unsigned int dimension = 0;
  std::vector<Position> vertices;
  std::vector<Cell> cells;

  /// For the faces that are in a group. The others have the id 0.
  std::map<Key, unsigned int> boundary_ids;

  Names regions;
  Names boundaries;
  Names inner_faces;

  /// The same for edges, which in 2D are points.
  std::map<Key, unsigned int> edge_ids;
  Names edges;

  /// By the id of the faces.
  std::map<unsigned int, Thickness> thicknesses;

  /// The index of the declared surface on which an edge or a face lies.
  std::map<Key, unsigned int> surfaces;

  MeshReport report;

  bool has_only_cubes() const;
  bool has_carriers() const;
};

/// The map from the unit cell onto a coarse cell.
struct CellMap
{
  CellMap(const CoarseMesh &mesh, const CoarseMesh::Cell &cell,
          const std::vector<Surface> &surfaces);

  /// It may outlive the mesh, and its copies share their data.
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
  /// They name outer faces and cells, in addition to the file's groups.
  Conditions conditions{};
  /// The content of a mesh that is not on disk. Only rank 0 needs it. The file is then just a name
  /// for messages.
  std::optional<std::string> bytes{};
  /// If the model can have sheets, the list that names them. The mesh may then be a surface. If it
  /// is, or if the list is not empty, faces without a cell get carriers.
  std::optional<Setting> sheets{};
};

/// Read a mesh file on rank 0 for all ranks. Throws an InputError about it if it is of no use.
CoarseMesh read_coarse_mesh(const MeshRequest &request, const Communicator &communicator);
} // namespace infgmres
