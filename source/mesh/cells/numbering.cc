// From the elements of a file to the cells of a coarse mesh.

#include "mesh/cells/element_type.h"
#include "mesh/cells/steps.h"

#include <boost/container_hash/hash.hpp>

#include <algorithm>
#include <unordered_map>

namespace infgmres
{
namespace
{
/// Ids for the sets of physical groups that occur. The first with just one number keeps it.
class Labels
{
public:
  Labels(const ElementMesh &elements, unsigned int dimension)
      : elements(elements), dimension(dimension)
  {
    for (const ElementMesh::Block &block : elements.blocks)
      if (block.dimension == dimension && !block.groups.empty())
        last_id = std::max<int>(last_id, *block.groups.rbegin());
  }

  /// The id of what has the id @p id and is in the @p more groups too.
  unsigned int add(unsigned int id, std::set<int> more)
  {
    more.insert(groups[id].begin(), groups[id].end());
    more.erase(0);
    const auto [place, is_new] = ids.try_emplace(more, 0);
    if (is_new && !more.empty())
    {
      const bool has_one_number = std::distance(more.upper_bound(0), more.end()) == 1;
      place->second =
          has_one_number && groups.count(*more.rbegin()) == 0 ? *more.rbegin() : ++last_id;
      groups[place->second] = more;
    }
    return place->second;
  }

  Names names() const
  {
    Names result{{"0", {0}}};
    for (const auto &[id, members] : groups)
      for (const int group : members)
      {
        if (group > 0 || *members.rbegin() < 0)
          result[std::to_string(std::max(group, 0))].insert(id);
        if (const auto name = elements.names.find({dimension, group});
            name != elements.names.end() && !name->second.empty())
          result[name->second].insert(id);
      }
    return result;
  }

private:
  const ElementMesh &elements;
  unsigned int dimension;
  unsigned int last_id = 0;
  std::map<unsigned int, std::set<int>> groups;
  std::map<std::set<int>, unsigned int> ids;
};

class Builder
{
public:
  Builder(const ElementMesh &elements, unsigned int dimension)
      : elements(elements), regions(elements, dimension), boundaries(elements, dimension - 1),
        vertex_of_node(elements.nodes.size(), none)
  {
    mesh.dimension = dimension;
  }

  CoarseMesh build()
  {
    std::map<std::array<std::size_t, 4>, ElementType> types;
    for (const unsigned int dimension : {mesh.dimension, mesh.dimension - 1})
      for (const ElementMesh::Block &block : elements.blocks)
        if (block.dimension == dimension)
        {
          const ElementType &type =
              types.try_emplace({dimension, block.n_corners, block.n_nodes, block.order}, block)
                  .first->second;
          for (std::size_t first = 0; first < block.nodes.size(); first += block.n_nodes)
            if (dimension == mesh.dimension)
              add_cell(block, type, &block.nodes[first]);
            else if (!block.groups.empty())
              add_face(block, type, &block.nodes[first]);
        }
    mesh.regions = regions.names();
    mesh.boundaries = boundaries.names();
    return std::move(mesh);
  }

private:
  using Vertices = std::array<unsigned int, 8>;
  static constexpr unsigned int none = ~0U;

  void add_cell(const ElementMesh::Block &block, const ElementType &type, const unsigned int *nodes)
  {
    Vertices vertices;
    vertices.fill(none);
    for (unsigned int c = 0; c < block.n_corners; ++c)
    {
      const unsigned int node = nodes[type.node_at(c)];
      if (vertex_of_node.at(node) == none)
      {
        vertex_of_node[node] = mesh.vertices.size();
        mesh.vertices.push_back(elements.nodes[node]);
      }
      vertices[c] = vertex_of_node[node];
    }

    // Format 2.2 repeats an element for each of its groups.
    Vertices sorted = vertices;
    std::sort(sorted.begin(), sorted.end());
    const auto [number, is_new] = cell_numbers.try_emplace(sorted, mesh.cells.size());
    if (is_new)
      mesh.cells.push_back({type.cell.shape, vertices, 0, type.patch(nodes, elements.nodes)});
    unsigned int &material = mesh.cells[number->second].material;
    material = regions.add(material, block.groups);
    mesh.report.order = std::max(mesh.report.order, block.order);
  }

  /// A face with a corner that no cell has is left out.
  void add_face(const ElementMesh::Block &block, const ElementType &type, const unsigned int *nodes)
  {
    Vertices vertices{};
    for (unsigned int c = 0; c < block.n_corners; ++c)
    {
      vertices[c] = vertex_of_node.at(nodes[c]);
      if (vertices[c] == none)
        return;
    }
    unsigned int &id = mesh.boundary_ids[type.cell.interior().key(vertices.data())];
    id = boundaries.add(id, block.groups);
  }

  const ElementMesh &elements;
  Labels regions;
  Labels boundaries;
  std::vector<unsigned int> vertex_of_node;
  std::unordered_map<Vertices, unsigned int, boost::hash<Vertices>> cell_numbers;
  CoarseMesh mesh;
};
} // namespace

CoarseMesh make_cells(const ElementMesh &elements, unsigned int dimension)
{
  return Builder(elements, dimension).build();
}
} // namespace infgmres
