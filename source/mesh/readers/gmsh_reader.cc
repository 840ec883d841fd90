#include "base/text.h"
#include "base/text_file.h"
#include "mesh/readers/element_mesh.h"

#include <infgmres/base/errors.h>

#include <gmsh.h>

#include <algorithm>
#include <unordered_map>

namespace infgmres
{
namespace
{
/// Gmsh runs whatever it takes for a script, the option file beside a mesh too, so it only ever
/// sees a checked copy in a folder of its own.
void open(std::string_view bytes, const std::filesystem::path &scratch)
{
  if (bytes.find("$EndElements") == std::string_view::npos)
    throw InputError("is cut off: it has no $EndElements. Export or copy it again.");
  write_file(scratch / "mesh.msh", [&](std::ostream &out) { out << bytes; });

  gmsh::initialize(0, nullptr, false);
  gmsh::option::setNumber("General.Terminal", 0);
  try
  {
    gmsh::open((scratch / "mesh.msh").string());
  }
  catch (...) // Gmsh throws strings, numbers and exceptions.
  {
    std::string cause;
    gmsh::logger::getLastError(cause);
    throw InputError("is damaged: Gmsh says " + quote(cause) + ". Export it again.");
  }
}

void check_dimension(int expected)
{
  int found = 3;
  for (std::vector<int> types; found > 0; --found)
    if (gmsh::model::mesh::getElementTypes(types, found); !types.empty())
      break;
  if (found != expected)
    throw InputError("is a " + std::to_string(found) + "D mesh, but 'Dimension' is " +
                     std::to_string(expected) + ". " +
                     (found < expected ? "If it has physical groups, the domain must be in one too."
                                       : "Change one of them."));
}

using NodeNumbers = std::unordered_map<std::size_t, unsigned int>;

NodeNumbers read_nodes(ElementMesh &mesh)
{
  std::vector<std::size_t> tags;
  std::vector<double> coordinates;
  std::vector<double> unused;
  gmsh::model::mesh::getNodes(tags, coordinates, unused, -1, -1, false, false);

  NodeNumbers numbers;
  for (std::size_t k = 0; k < tags.size(); ++k)
  {
    numbers[tags[k]] = k;
    mesh.nodes.push_back({coordinates[3 * k], coordinates[3 * k + 1], coordinates[3 * k + 2]});
  }
  return numbers;
}

ElementMesh::Block read_block(int type, const std::vector<std::size_t> &nodes,
                              const NodeNumbers &numbers)
{
  std::string name;
  std::vector<double> unused;
  int dimension = 0;
  int order = 0;
  int n_nodes = 0;
  int n_corners = 0;
  gmsh::model::mesh::getElementProperties(type, name, dimension, order, n_nodes, unused, n_corners);

  ElementMesh::Block block{
      unsigned(dimension), unsigned(n_corners), {}, std::size_t(n_nodes), {}, {}};
  for (const std::size_t node : nodes)
    block.nodes.push_back(numbers.at(node));
  if (n_nodes > n_corners)
    block.shape_values = [type](const Position &point)
    {
      std::vector<double> values;
      int n_components = 0;
      int n_orientations = 0;
      gmsh::model::mesh::getBasisFunctions(type, {point.begin(), point.end()}, "Lagrange",
                                           n_components, values, n_orientations);
      return values;
    };
  return block;
}

/// Format 2 repeats an element for each of its groups, but Gmsh gives an entity's groups to all its
/// elements.
void check_repeats(const ElementMesh::Block &block)
{
  std::set<std::vector<unsigned int>> distinct;
  for (std::size_t first = 0; first < block.nodes.size(); first += block.n_nodes)
    distinct.emplace(&block.nodes[first], &block.nodes[first] + block.n_nodes);
  if (distinct.size() * block.groups.size() > block.nodes.size() / block.n_nodes)
    throw InputError("has elements with the same elementary tag in different physical groups, "
                     "which Gmsh cannot tell apart. Give each group its own elementary tags.");
}
} // namespace

ElementMesh read_gmsh(std::string_view bytes, unsigned int dimension,
                      const std::filesystem::path &scratch)
{
  open(bytes, scratch);
  check_dimension(static_cast<int>(dimension));
  const bool is_format_2 = split_words(bytes.substr(0, 100), " \t\r\n").at(1).front() == '2';

  ElementMesh mesh;
  const NodeNumbers numbers = read_nodes(mesh);
  gmsh::vectorpair entities;
  gmsh::model::getEntities(entities);
  for (const auto &[entity_dimension, entity] : entities)
  {
    if (entity_dimension + 1 < static_cast<int>(dimension))
      continue;
    std::vector<int> groups;
    gmsh::model::getPhysicalGroupsForEntity(entity_dimension, entity, groups);
    for (int &group : groups)
    {
      group = std::abs(group);
      gmsh::model::getPhysicalName(entity_dimension, group, mesh.names[{entity_dimension, group}]);
    }

    std::vector<int> types;
    std::vector<std::vector<std::size_t>> elements;
    std::vector<std::vector<std::size_t>> nodes;
    gmsh::model::mesh::getElements(types, elements, nodes, entity_dimension, entity);
    for (std::size_t t = 0; t < types.size(); ++t)
    {
      ElementMesh::Block &block = mesh.blocks.emplace_back(read_block(types[t], nodes[t], numbers));
      block.groups = {groups.begin(), groups.end()};
      if (is_format_2 && block.groups.size() > 1)
        check_repeats(block);
    }
  }
  return mesh;
}
} // namespace infgmres
