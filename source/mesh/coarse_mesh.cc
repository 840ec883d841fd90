#include "mesh/coarse_mesh.h"

#include "base/child_process.h"
#include "base/text_file.h"
#include "mesh/inspection.h"
#include "mesh/position.h"
#include "mesh/readers/formats.h"

#include <boost/archive/binary_iarchive.hpp>
#include <boost/archive/binary_oarchive.hpp>
#include <boost/serialization/array.hpp>
#include <boost/serialization/map.hpp>
#include <boost/serialization/set.hpp>
#include <boost/serialization/string.hpp>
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
  archive &mesh.regions &mesh.boundaries &mesh.inner_faces &mesh.bulges &mesh.surfaces;
  archive &mesh.report.uncut_counts &mesh.report.lines &mesh.report.warnings &mesh.report
      .is_periodic;
}

/// Drop what is neither a cell nor a face.
void check_dimension(ElementMesh &elements, unsigned int expected)
{
  std::vector<ElementMesh::Block> &blocks = elements.blocks;
  unsigned int found = 0;
  for (const ElementMesh::Block &block : blocks)
    found = std::max(found, block.dimension);
  if (found == 0)
    throw InputError("has no cells. Mesh the model before you export it.");
  if (found != expected)
    throw InputError("is a " + std::to_string(found) + "D mesh, but 'Dimension' is " +
                     std::to_string(expected) + ". " +
                     (found < expected ? "Change that, or export the cells too: if Gmsh has "
                                         "physical groups, the domain must be in one."
                                       : "Change one of them."));
  blocks.erase(std::remove_if(blocks.begin(), blocks.end(),
                              [&](const ElementMesh::Block &block)
                              { return block.dimension + 1 < expected; }),
               blocks.end());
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
void find_outer_faces(CoarseMesh &mesh)
{
  std::vector<std::pair<CellPart::Key, OuterFace>> faces;
  for (std::size_t cell = 0; cell < mesh.materials.size(); ++cell)
    for (const CellPart &part : mesh.parts())
      if (part.dimension + 1 == mesh.dimension)
        faces.push_back({part.key(mesh.corners(cell)), {cell, &part}});
  std::sort(faces.begin(), faces.end(),
            [](const auto &a, const auto &b) { return a.first < b.first; });
  for (auto first = faces.begin(), end = first; first != faces.end(); first = end)
  {
    end = std::find_if(first, faces.end(),
                       [&](const auto &one) { return one.first != first->first; });
    if (end - first == 1)
      mesh.outer_faces.push_back(first->second);
    if (end - first > 2)
      throw InputError("has cells that overlap at " +
                       text_of(mesh.vertices[first->first[0]], mesh.dimension) +
                       ". Mesh each part of the domain once.");
  }
}

ElementMesh read_elements(const MeshSource &source, const MeshFormat &format)
{
  try
  {
    return format.read(source);
  }
  catch (const InputError &error)
  {
    throw InputError(std::string("cannot be read as ") + format.name + ": " + error.what());
  }
}

/// The one path from the elements of any format.
CoarseMesh checked_mesh(ElementMesh elements, const MeshRequest &request)
{
  check_dimension(elements, request.dimension);
  for (Position &node : elements.nodes)
    node = request.scale * node;
  flatten(elements.nodes, corners_of_cells(elements, request.dimension), request.dimension);
  Ancestry ancestry;
  CoarseMesh mesh = make_cells(elements, request.dimension, request.cells, ancestry);
  attach(request.surfaces, ancestry, mesh);
  orient(mesh, request.surfaces);
  find_outer_faces(mesh);

  mesh.report.lines = describe(mesh, request.surfaces);
  mesh.report.lines.insert(mesh.report.lines.end(), elements.notes.begin(), elements.notes.end());
  if (const std::optional<Position> contact = find_loose_contact(mesh))
    mesh.report.warnings.push_back("parts of the mesh touch and share no nodes, as at " +
                                   text_of(*contact, mesh.dimension) +
                                   ", so there is a wall between them. To join them, merge their "
                                   "nodes or mesh them together, in Gmsh after BooleanFragments.");
  mesh.report.is_periodic = elements.is_periodic;
  label_inner_faces(mesh, request.slits);
  return mesh;
}

/// Gmsh runs in a process of its own, where it has limits if it is to read the file.
std::string read_and_pack(const MeshRequest &request, MeshSource source)
{
  const MeshFormat format = recognize(source);
  const auto work = [&]
  {
    CoarseMesh mesh = checked_mesh(read_elements(source, format), request);
    std::ostringstream packed;
    transfer(boost::archive::binary_oarchive(packed), mesh);
    return packed.str();
  };
  constexpr double beyond_any_size = 1e14;
  const double size =
      format.read == read_gmsh ? static_cast<double>(source.bytes.size()) : beyond_any_size;
  std::optional<std::string> reply = in_child_process(work, 5 + size / 1e5, 2e9 + 500 * size);
  if (!reply)
    throw InputError(format.read == read_gmsh
                         ? "is damaged: Gmsh gave up on it. Export it again."
                         : "takes more memory than there is. Use a coarser mesh.");
  return std::move(*reply);
}
} // namespace

CoarseMesh read_coarse_mesh(const MeshRequest &request, const Communicator &communicator)
{
  const Setting &file = request.file;
  const std::filesystem::path path = file.path();
  std::string packed;
  communicator.on_root(
      [&]
      {
        const ScratchFolder scratch;
        MeshSource source{path, file.blame([&] { return read_bytes(path); }), scratch.path};
        try
        {
          packed = read_and_pack(request, std::move(source));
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
