#include "fem/gmsh_reader.h"

#include "base/text.h"
#include "base/text_file.h"

#include <gmsh.h>

#include <cstdlib>
#include <ostream>
#include <unordered_map>

namespace infgmres
{
namespace
{
/**
 * Gmsh with one mesh open. Gmsh runs whatever it takes for a script, the option file beside a mesh
 * too, so it only ever sees a checked copy in a folder of its own.
 */
class Gmsh
{
public:
  Gmsh()
  {
    std::string pattern = (std::filesystem::temp_directory_path() / "infgmres-XXXXXX").string();
    if (mkdtemp(pattern.data()) == nullptr)
      throw RunError("cannot create the folder " + quote(pattern) + ". Set TMPDIR.");
    folder = pattern;
    gmsh::initialize(0, nullptr, false);
    gmsh::option::setNumber("General.Terminal", 0);
  }

  Gmsh(const Gmsh &) = delete;
  Gmsh &operator=(const Gmsh &) = delete;

  ~Gmsh()
  {
    gmsh::finalize();
    std::error_code ignored;
    std::filesystem::remove_all(folder, ignored);
  }

  void open(std::string_view bytes) const
  {
    write_file(folder / "mesh.msh", [&](std::ostream &out) { out << bytes; });
    try
    {
      gmsh::open((folder / "mesh.msh").string());
    }
    catch (...) // Gmsh throws strings, numbers and exceptions.
    {
      std::string cause;
      gmsh::logger::getLastError(cause);
      throw InputError("is damaged: Gmsh says " + quote(cause) + ". Export it again.");
    }
  }

private:
  std::filesystem::path folder;
};

std::string_view checked_content(std::string_view bytes)
{
  if (bytes.rfind("\xEF\xBB\xBF", 0) == 0)
    bytes.remove_prefix(3);
  bytes = bytes.substr(std::min(bytes.find_first_not_of(" \t\r\n"), bytes.size()));
  if (bytes.rfind("$MeshFormat", 0) != 0)
    throw InputError("is not a Gmsh mesh: it does not start with $MeshFormat. Make one from a .geo "
                     "file with 'gmsh -2' or 'gmsh -3'.");
  if (bytes.find("$EndElements") == std::string_view::npos)
    throw InputError("is cut off: it has no $EndElements. Export or copy it again.");
  return bytes;
}

/// The corner nodes of the elements of one entity, or of all for a @p tag of -1.
std::vector<std::size_t> corner_nodes(int dimension, int tag = -1)
{
  std::vector<int> types;
  std::vector<std::vector<std::size_t>> elements;
  std::vector<std::vector<std::size_t>> nodes;
  gmsh::model::mesh::getElements(types, elements, nodes, dimension, tag);

  std::vector<std::size_t> corners;
  for (std::size_t t = 0; t < types.size(); ++t)
  {
    std::string name;
    std::vector<double> unused;
    int order = 0;
    int n_nodes = 0;
    int n_corners = 0;
    gmsh::model::mesh::getElementProperties(types[t], name, dimension, order, n_nodes, unused,
                                            n_corners);
    if (n_corners != 1 << dimension)
      throw InputError("has elements of the type " + quote(name) +
                       ", but only quadrilaterals and hexahedra are read. Mesh it again with "
                       "'Mesh.SubdivisionAlgorithm = " +
                       std::to_string(dimension - 1) + ";'.");
    for (std::size_t k = 0; k < nodes[t].size(); ++k)
      if (static_cast<int>(k % n_nodes) < n_corners)
        corners.push_back(nodes[t][k]);
  }
  return corners;
}

int mesh_dimension()
{
  for (int dimension = 3; dimension > 0; --dimension)
  {
    std::vector<int> types;
    gmsh::model::mesh::getElementTypes(types, dimension);
    if (!types.empty())
      return dimension;
  }
  return 0;
}

using VertexNumbers = std::unordered_map<std::size_t, unsigned int>;

/// Only the nodes that are corners of cells become vertices.
VertexNumbers read_cells(int dimension, GmshMesh &mesh)
{
  VertexNumbers numbers;
  for (const std::size_t node : corner_nodes(dimension))
    mesh.cells.push_back(numbers.try_emplace(node, numbers.size()).first->second);

  std::vector<std::size_t> nodes;
  std::vector<double> coordinates;
  std::vector<double> unused;
  gmsh::model::mesh::getNodes(nodes, coordinates, unused, -1, -1, false, false);
  mesh.vertices.resize(numbers.size());
  for (std::size_t k = 0; k < nodes.size(); ++k)
    if (const auto found = numbers.find(nodes[k]); found != numbers.end())
      mesh.vertices[found->second] = {coordinates[3 * k], coordinates[3 * k + 1],
                                      coordinates[3 * k + 2]};
  return numbers;
}

void read_faces(int dimension, const VertexNumbers &numbers, GmshMesh &mesh)
{
  // Format 2.2 repeats an element for each of its groups.
  std::map<std::vector<unsigned int>, std::set<int>> groups_of_face;
  gmsh::vectorpair entities;
  gmsh::model::getEntities(entities, dimension);
  for (const auto &[entity_dimension, entity] : entities)
  {
    std::vector<int> groups;
    gmsh::model::getPhysicalGroupsForEntity(dimension, entity, groups);
    std::vector<unsigned int> face;
    for (const std::size_t node :
         groups.empty() ? std::vector<std::size_t>() : corner_nodes(dimension, entity))
    {
      const auto found = numbers.find(node);
      face.push_back(found == numbers.end() ? ~0U : found->second);
      if (face.size() == 1U << dimension)
        groups_of_face[std::exchange(face, {})].insert(groups.begin(), groups.end());
    }
  }

  std::map<std::set<int>, unsigned int> ids;
  for (const auto &[face, groups] : groups_of_face)
  {
    mesh.faces.insert(mesh.faces.end(), face.begin(), face.end());
    mesh.face_ids.push_back(ids.try_emplace(groups, ids.size() + 1).first->second);
  }
  for (const auto &[groups, id] : ids)
    for (const int group : groups)
    {
      std::string name;
      gmsh::model::getPhysicalName(dimension, std::abs(group), name);
      mesh.names[std::to_string(std::abs(group))].insert(id);
      if (!name.empty())
        mesh.names[name].insert(id);
    }
}

GmshMesh read_on_this_rank(const std::filesystem::path &file, int dimension)
{
  const std::string bytes = read_bytes(file);
  try
  {
    const Gmsh gmsh;
    gmsh.open(checked_content(bytes));
    if (const int found = mesh_dimension(); found != dimension)
      throw InputError("is a " + std::to_string(found) + "D mesh, but 'Dimension' is " +
                       std::to_string(dimension) + ". " +
                       (found < dimension
                            ? "If it has physical groups, the domain must be in one too."
                            : "Change one of them."));
    GmshMesh mesh;
    read_faces(dimension - 1, read_cells(dimension, mesh), mesh);
    return mesh;
  }
  catch (const InputError &error)
  {
    throw InputError(quote(file.string()) + " " + error.what());
  }
}

void broadcast(BoundaryNames &names, const Communicator &communicator)
{
  std::vector<std::pair<std::string, BoundaryIds>> list(names.begin(), names.end());
  list.resize(static_cast<std::size_t>(communicator.max(static_cast<double>(list.size()))));
  for (auto &[name, ids] : list)
  {
    std::vector<unsigned int> flat(ids.begin(), ids.end());
    communicator.broadcast(name);
    communicator.broadcast(flat);
    names[name] = {flat.begin(), flat.end()};
  }
}
} // namespace

GmshMesh read_gmsh(const std::filesystem::path &file, int dimension,
                   const Communicator &communicator)
{
  GmshMesh mesh;
  communicator.on_root([&] { mesh = read_on_this_rank(file, dimension); });
  communicator.broadcast(mesh.vertices);
  communicator.broadcast(mesh.cells);
  communicator.broadcast(mesh.faces);
  communicator.broadcast(mesh.face_ids);
  broadcast(mesh.names, communicator);
  return mesh;
}
} // namespace infgmres
