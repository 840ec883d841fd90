#include "mesh/coarse_mesh.h"

#include "base/files/text_file.h"
#include "base/process/child_process.h"
#include "base/process/scratch_folder.h"
#include "mesh/inspection.h"
#include "mesh/packing.h"
#include "mesh/position.h"
#include "mesh/readers/formats.h"
#include "mesh/traps.h"

#include <algorithm>

namespace infgmres
{
namespace
{
/// Returns that of the elements, which is one less than @p expected for a surface.
unsigned int checked_dimension(const ElementMesh &elements, unsigned int expected,
                               bool may_be_surface)
{
  unsigned int found = 0;
  for (const ElementMesh::Block &block : elements.blocks)
    found = std::max(found, block.dimension);
  if (found == 0)
    throw InputError("has no cells. Mesh the model before you export it.");
  if (found != expected && !(may_be_surface && found + 1 == expected))
    throw InputError("is a " + std::to_string(found) + "D mesh, but 'Dimension' is " +
                     std::to_string(expected) + ". " +
                     (found < expected ? "Change that, or export the cells too: if Gmsh has "
                                         "physical groups, the domain must be in one."
                                       : "Change one of them."));
  return found;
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

/// Whether a group of faces reaches beyond the cells.
bool has_loose_faces(const ElementMesh &elements, unsigned int dimension)
{
  std::vector<bool> is_in_cell(elements.nodes.size());
  for (const ElementMesh::Block &block : elements.blocks)
    for (std::size_t k = 0; k < block.nodes.size() && block.dimension == dimension; ++k)
      is_in_cell.at(block.nodes[k]) = true;
  return std::any_of(elements.blocks.begin(), elements.blocks.end(),
                     [&](const ElementMesh::Block &block)
                     {
                       return block.dimension + 1 == dimension && !block.groups.empty() &&
                              !std::all_of(block.nodes.begin(), block.nodes.end(),
                                           [&](unsigned int node) { return is_in_cell.at(node); });
                     });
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

/// Return what @p work returns. Its InputErrors complete the sentence "'file' ...".
template <typename Work>
auto about_file(const Setting &file, const Work &work) -> decltype(work())
{
  try
  {
    return work();
  }
  catch (const InputError &error)
  {
    file.fail(quote(file.path().string()) + " " + error.what());
  }
}

/// The cells as the file has them.
CoarseMesh given_mesh(ElementMesh elements, const MeshRequest &request)
{
  const unsigned int found =
      checked_dimension(elements, request.dimension, request.sheets.has_value());
  for (Position &node : elements.nodes)
    node = request.scale * node;
  flatten(elements.nodes, corners_of_cells(elements, found), request.dimension);
  CoarseMesh mesh =
      make_cells(elements, request.dimension,
                 found < request.dimension || (request.sheets && !request.sheets->items().empty()));
  for (auto &[id, thickness] : mesh.thicknesses)
    thickness.value *= request.scale;
  mesh.report.lines.assign(elements.notes.begin(), elements.notes.end());
  mesh.report.warnings.insert(mesh.report.warnings.end(), elements.warnings.begin(),
                              elements.warnings.end());
  if (request.sheets && !mesh.has_carriers() && has_loose_faces(elements, found))
    mesh.report.warnings.emplace_back("the mesh has faces that belong to no cell, and are left "
                                      "out. If they are sheet metal, name them in 'Shells'.");
  for (const std::string &parts : elements.parts_left_out)
    if (request.sheets)
      mesh.report.warnings.push_back("the mesh file's " + parts +
                                     " are left out, so the structure lacks them. Put those that "
                                     "matter into the section Elasticity.");
    else
      mesh.report.lines.push_back("The mesh file's " + parts + " are left out.");
  mesh.report.is_periodic = elements.is_periodic;
  return mesh;
}

/// Cut, curve, orient, describe and slit the cells.
void finish(CoarseMesh &mesh, std::vector<Border> borders, const MeshRequest &request)
{
  MeshReport &report = mesh.report;
  report.slivers = warn_of_slivers(mesh);
  report.facets = warn_of_facets(mesh, borders, request.surfaces);

  const bool is_cut = request.cells == Cells::cut && !mesh.has_only_cubes() && !mesh.has_carriers();
  const Ancestry ancestry = is_cut ? cut_into_cubes(mesh) : Ancestry();
  if (!request.surfaces.empty())
    attach(request.surfaces, ancestry, mesh);
  if (orient(mesh, request.surfaces) || is_cut || !request.surfaces.empty())
    borders = find_borders(mesh);

  const std::vector<std::string> sizes = describe(mesh, borders, request.surfaces);
  report.lines.insert(report.lines.begin(), sizes.begin(), sizes.end());
  if (const std::optional<Position> contact = find_loose_contact(mesh, borders))
    report.warnings.push_back("parts of the mesh touch and share no nodes, as at " +
                              text_of(*contact, mesh.dimension) +
                              ", so there is a wall between them. To join them, merge their "
                              "nodes or mesh them together, in Gmsh after BooleanFragments.");
  label_inner_faces(mesh, borders, request.slits);
}

/// The one path from the elements of any format.
CoarseMesh checked_mesh(const MeshSource &source, const MeshFormat &format,
                        const MeshRequest &request)
{
  const Setting &file = request.file;
  CoarseMesh mesh =
      about_file(file, [&] { return given_mesh(read_elements(source, format), request); });
  std::vector<Border> borders = about_file(file, [&] { return find_borders(mesh); });
  name_parts(request.conditions, borders, request.sheets.has_value(), mesh);
  about_file(file, [&] { finish(mesh, std::move(borders), request); });
  return mesh;
}

/// Gmsh runs in a process of its own, where it has limits if it is to read the file.
std::string read_and_pack(const MeshRequest &request, MeshSource source)
{
  const MeshFormat format = about_file(request.file, [&] { return recognize(source); });
  constexpr double beyond_any_size = 1e14;
  const double size =
      format.read == read_gmsh ? static_cast<double>(source.bytes.size()) : beyond_any_size;
  std::optional<std::string> reply =
      in_child_process([&] { return pack(checked_mesh(source, format, request)); }, 5 + size / 1e5,
                       2e9 + 500 * size);
  if (!reply)
    request.file.fail(quote(source.path.string()) +
                      (format.read == read_gmsh
                           ? " is damaged: Gmsh gave up on it. Export it again."
                           : " takes more memory than there is. Use a coarser mesh."));
  return std::move(*reply);
}
} // namespace

bool CoarseMesh::has_only_cubes() const
{
  return std::all_of(cells.begin(), cells.end(),
                     [](const Cell &cell) { return cell.unit_cell().is_cube(); });
}

bool CoarseMesh::has_carriers() const
{
  return std::any_of(cells.begin(), cells.end(),
                     [](const Cell &cell) { return cell.material == carrier_id; });
}

CoarseMesh read_coarse_mesh(const MeshRequest &request, const Communicator &communicator)
{
  const std::filesystem::path path = request.file.path();
  std::string packed;
  communicator.on_root(
      [&]
      {
        const ScratchFolder scratch;
        std::string bytes =
            request.bytes ? *request.bytes : request.file.blame([&] { return read_bytes(path); });
        packed = read_and_pack(request, {path, std::move(bytes), scratch.path});
      });
  communicator.broadcast(packed);
  return unpack(packed);
}
} // namespace infgmres
