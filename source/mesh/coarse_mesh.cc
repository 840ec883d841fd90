#include "mesh/coarse_mesh.h"

#include "base/child_process.h"
#include "base/text_file.h"
#include "mesh/position.h"

#include <boost/archive/binary_iarchive.hpp>
#include <boost/archive/binary_oarchive.hpp>
#include <boost/serialization/array.hpp>
#include <boost/serialization/map.hpp>
#include <boost/serialization/set.hpp>
#include <boost/serialization/vector.hpp>

#include <sstream>

namespace infgmres
{
namespace
{
class ScratchFolder
{
public:
  ScratchFolder()
  {
    std::error_code error;
    std::string pattern =
        (std::filesystem::temp_directory_path(error) / "infgmres-XXXXXX").string();
    if (error || mkdtemp(pattern.data()) == nullptr)
      throw RunError("cannot create a temporary folder. Point TMPDIR to a writable one.");
    path = pattern;
  }
  ScratchFolder(const ScratchFolder &) = delete;
  ScratchFolder &operator=(const ScratchFolder &) = delete;
  ~ScratchFolder()
  {
    std::error_code ignored;
    std::filesystem::remove_all(path, ignored);
  }

  std::filesystem::path path;
};

template <typename Archive>
void transfer(Archive &&archive, CoarseMesh &mesh)
{
  archive &mesh.dimension &mesh.is_simplex &mesh.vertices &mesh.cells &mesh.materials &mesh
      .boundary_ids;
  archive &mesh.regions &mesh.boundaries &mesh.bulges &mesh.surfaces &mesh.uncut_counts;
}

/// By what the file starts with, since .inp stands for two formats.
ElementMesh read_elements(std::string_view bytes, const std::string &ending, unsigned int dimension,
                          const std::filesystem::path &scratch)
{
  if (bytes.rfind("\xEF\xBB\xBF", 0) == 0)
    bytes.remove_prefix(3);
  bytes.remove_prefix(std::min(bytes.find_first_not_of(" \t\r\n"), bytes.size()));
  if (bytes.rfind("$MeshFormat", 0) == 0)
    return read_gmsh(bytes, dimension, scratch);
  if (bytes.rfind("# vtk", 0) == 0)
    return read_with_deal_ii(bytes, dimension, DealIiFormat::vtk);
  if (ending == ".inp" || ending == ".ucd")
    return read_with_deal_ii(bytes, dimension,
                             bytes.rfind('*', 0) == 0 ? DealIiFormat::abaqus : DealIiFormat::ucd);
  throw InputError("is not a Gmsh mesh: it does not start with $MeshFormat. Nor is it a VTK, UCD "
                   "or Abaqus file. Make a mesh from a .geo file with 'gmsh -2' or 'gmsh -3'.");
}

/// Move a mesh of fewer than three dimensions into the xy plane, or onto the x axis.
void flatten(std::vector<Position> &nodes, const std::vector<Position> &vertices,
             unsigned int dimension)
{
  std::array<double, 2> sizes{};
  for (const Position &vertex : vertices)
    for (unsigned int d = 0; d < 3; ++d)
    {
      if (!std::isfinite(vertex[d]))
        throw InputError("has a coordinate that is not finite. Export it again.");
      double &size = sizes[d < dimension ? 0 : 1];
      size = std::max(size, std::abs(vertex[d] - vertices[0][d]));
    }
  if (sizes[1] > 1e-9 * sizes[0])
    throw InputError(std::string("is not parallel to the ") +
                     (dimension == 1 ? "x axis" : "xy plane") +
                     ". Rotate it, or mesh it in more dimensions.");
  for (Position &node : nodes)
    std::fill(node.begin() + dimension, node.end(), 0);
}

std::vector<Position> corners_of_cells(const ElementMesh &elements, unsigned int dimension)
{
  std::vector<Position> corners;
  for (const ElementMesh::Block &block : elements.blocks)
    for (std::size_t k = 0; k < block.nodes.size() && block.dimension == dimension; ++k)
      corners.push_back(elements.nodes.at(block.nodes[k]));
  if (corners.empty())
    throw InputError("has no cells. Export it again.");
  return corners;
}

/// Whether the Jacobian is not negative at the corners, and for a curved cell in between.
bool is_positive(const CellMap &cell, const CoarseMesh &mesh)
{
  const Position center = CellPart::interior(mesh.dimension, mesh.is_simplex).middle;
  // A curved cube may have a straight angle, so stay a little inside of it.
  const double inset = cell.is_straight ? 0 : mesh.is_simplex ? 1e-3 : 0.04;
  const double step = cell.is_straight ? 1 : 1e-4;
  double lowest = std::numeric_limits<double>::infinity();
  double highest = -lowest;
  for (const CellPart &part : mesh.parts())
    if (part.dimension == 0 || !cell.is_straight)
    {
      const Position unit = (1 - inset) * part.middle + inset * center;
      Jacobian jacobian;
      for (unsigned int d = 0; d < mesh.dimension; ++d)
      {
        Position ahead = unit;
        ahead[d] += step;
        jacobian.columns[d] = cell.place(ahead) - cell.place(unit);
      }
      lowest = std::min(lowest, jacobian.determinant());
      highest = std::max(highest, jacobian.determinant());
    }
  return highest > 0 && lowest > -1e-8 * highest;
}

/// Mirror the cells that are inside out.
void orient(CoarseMesh &mesh, const std::vector<Surface> &surfaces)
{
  for (std::size_t cell = 0; cell < mesh.materials.size(); ++cell)
  {
    unsigned int *vertices = &mesh.cells[cell * mesh.n_corners()];
    if (is_positive({mesh, vertices, surfaces}, mesh))
      continue;
    for (unsigned int c = 0; c < (mesh.is_simplex ? 2 : mesh.n_corners()); c += 2)
      std::swap(vertices[c], vertices[c + 1]);
    if (const CellMap mirrored(mesh, vertices, surfaces); !is_positive(mirrored, mesh))
      throw InputError("has a tangled or flat cell with a corner at " +
                       text_of(mesh.vertices[vertices[0]], mesh.dimension) +
                       (mirrored.is_straight
                            ? ". Mesh that part again."
                            : ", where it is curved. Mesh that part more finely, or for second "
                              "order in Gmsh set Mesh.HighOrderOptimize = 1."));
  }
}

/// Each face must have at most two cells.
void check_faces(const CoarseMesh &mesh)
{
  std::map<CellPart::Key, int> counts;
  for (std::size_t cell = 0; cell < mesh.materials.size(); ++cell)
    for (const CellPart &part : mesh.parts())
      if (part.dimension + 1 == mesh.dimension && ++counts[part.key(mesh.corners(cell))] > 2)
        throw InputError("has cells that overlap at " +
                         text_of(mesh.vertices[part.key(mesh.corners(cell))[0]], mesh.dimension) +
                         ". Mesh each part of the domain once.");
}

std::string read_and_pack(std::string_view bytes, const std::string &ending, unsigned int dimension,
                          Cells cells, const std::vector<Surface> &surfaces,
                          const std::filesystem::path &scratch)
{
  ElementMesh elements = read_elements(bytes, ending, dimension, scratch);
  flatten(elements.nodes, corners_of_cells(elements, dimension), dimension);
  Ancestry ancestry;
  CoarseMesh mesh = make_cells(elements, dimension, cells, ancestry);
  attach(surfaces, ancestry, mesh);
  orient(mesh, surfaces);
  check_faces(mesh);

  std::ostringstream packed;
  transfer(boost::archive::binary_oarchive(packed), mesh);
  return packed.str();
}
} // namespace

CoarseMesh read_coarse_mesh(const Setting &file, unsigned int dimension, Cells cells,
                            const std::vector<Surface> &surfaces, const Communicator &communicator)
{
  const std::filesystem::path path = file.path();
  std::string packed;
  communicator.on_root(
      [&]
      {
        const std::string bytes = file.blame([&] { return read_bytes(path); });
        const ScratchFolder scratch;
        const auto size = static_cast<double>(bytes.size());
        try
        {
          const std::optional<std::string> reply = in_child_process(
              [&]
              {
                return read_and_pack(bytes, fold(path.extension().string()), dimension, cells,
                                     surfaces, scratch.path);
              },
              5 + size / 1e5, 2e9 + 500 * size);
          if (!reply)
            throw InputError("is damaged: its reader gave up on it. Export it again.");
          packed = *reply;
        }
        catch (const InputError &error)
        {
          file.fail(quote(path.string()) + " " + error.what());
        }
      });
  communicator.broadcast(packed);

  CoarseMesh mesh;
  std::istringstream in(packed);
  transfer(boost::archive::binary_iarchive(in), mesh);
  return mesh;
}
} // namespace infgmres
