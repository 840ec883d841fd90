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

  std::map<unsigned int, Thickness> thicknesses() const
  {
    std::map<unsigned int, Thickness> result;
    for (const auto &[id, members] : groups)
      for (const int group : members)
        if (const auto own = elements.thicknesses.find(group); own != elements.thicknesses.end())
          if (!result.insert({id, own->second}).second)
            result[id].flaw = "two sections";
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
  Builder(const ElementMesh &elements, unsigned int dimension, bool have_carriers)
      : elements(elements), have_carriers(have_carriers), regions(elements, dimension),
        boundaries(elements, dimension - 1), edges(elements, dimension - 2),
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
            else if (have_carriers || !block.groups.empty())
              add_face(block, type, &block.nodes[first]);
        }
    for (const ElementMesh::Block &block : elements.blocks)
      if (block.dimension + 2 == mesh.dimension && !block.groups.empty())
        for (std::size_t first = 0; first < block.nodes.size(); first += block.n_nodes)
          add_edge(block, &block.nodes[first]);
    mesh.edges = edges.names();
    mesh.thicknesses = boundaries.thicknesses();
    mesh.regions = regions.names();
    mesh.boundaries = boundaries.names();
    return std::move(mesh);
  }

private:
  using Vertices = std::array<unsigned int, 8>;
  static constexpr unsigned int none = ~0U;

  /// Numbers those that are new.
  Vertices vertices_of(const ElementMesh::Block &block, const ElementType &type,
                       const unsigned int *nodes)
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
    return vertices;
  }

  void add_cell(const ElementMesh::Block &block, const ElementType &type, const unsigned int *nodes)
  {
    const Vertices vertices = vertices_of(block, type, nodes);

    // Format 2.2 repeats an element for each of its groups.
    Vertices sorted = vertices;
    std::sort(sorted.begin(), sorted.end());
    const auto [number, is_new] = cell_numbers.try_emplace(sorted, mesh.cells.size());
    if (is_new)
      mesh.cells.push_back({type.cell.shape, vertices, 0, type.patch(nodes, elements.nodes)});
    unsigned int &material = mesh.cells[number->second].material;
    material = regions.add(material, block.groups);
    mesh.report.order = std::max(mesh.report.order, block.order);
    for (std::size_t f = 0; have_carriers && f < type.cell.faces.size(); ++f)
      faces.insert(type.cell.faces[f].key(vertices.data()));
  }

  /// Without carriers, a face with a corner that no cell has is left out.
  void add_face(const ElementMesh::Block &block, const ElementType &type, const unsigned int *nodes)
  {
    if (!have_carriers &&
        std::any_of(nodes, nodes + block.n_corners,
                    [&](unsigned int node) { return vertex_of_node.at(node) == none; }))
      return;
    const Vertices vertices = vertices_of(block, type, nodes);
    const CoarseMesh::Key key = type.cell.interior().key(vertices.data());
    if (have_carriers && faces.insert(key).second)
    {
      add_carrier({type.cell.shape, vertices, 0, type.patch(nodes, elements.nodes)}, mesh);
      mesh.report.order = std::max(mesh.report.order, block.order);
    }
    else if (block.groups.empty())
      return;
    unsigned int &id = mesh.boundary_ids[key];
    id = boundaries.add(id, block.groups);
  }

  /// So is such an edge.
  void add_edge(const ElementMesh::Block &block, const unsigned int *nodes)
  {
    const UnitCell &edge = UnitCell::of(mesh.dimension == 3 ? Shape::line : Shape::point);
    Vertices vertices{};
    for (unsigned int c = 0; c < edge.corners.size(); ++c)
    {
      vertices[c] =
          c < block.n_nodes && nodes[c] < vertex_of_node.size() ? vertex_of_node[nodes[c]] : none;
      if (vertices[c] == none)
        return;
    }
    unsigned int &id = mesh.edge_ids[edge.interior().key(vertices.data())];
    id = edges.add(id, block.groups);
  }

  const ElementMesh &elements;
  bool have_carriers;
  Labels regions;
  Labels boundaries;
  Labels edges;
  /// Those of the cells and the carriers, if there may be any of these.
  std::set<CoarseMesh::Key> faces;
  std::vector<unsigned int> vertex_of_node;
  std::unordered_map<Vertices, unsigned int, boost::hash<Vertices>> cell_numbers;
  CoarseMesh mesh;
};
} // namespace

CoarseMesh make_cells(const ElementMesh &elements, unsigned int dimension, bool have_carriers)
{
  return Builder(elements, dimension, have_carriers).build();
}
} // namespace infgmres
