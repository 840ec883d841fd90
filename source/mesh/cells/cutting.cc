// From the elements of a file to the cells of a coarse mesh.

#include "mesh/coarse_mesh.h"
#include "mesh/position.h"

#include <boost/container_hash/hash.hpp>

#include <algorithm>
#include <bitset>
#include <unordered_map>

namespace infgmres
{
namespace
{
/// A set of an element's corners, with a bit for each.
using Corners = unsigned int;

/// One of Gmsh's reference elements.
struct Reference
{
  std::vector<Position> corners;
  std::vector<Corners> faces;

  Position middle_of(Corners part) const
  {
    Position sum{};
    for (std::size_t c = 0; c < corners.size(); ++c)
      if ((part >> c) % 2 == 1)
        sum = sum + corners[c];
    return 1.0 / static_cast<double>(std::bitset<8>(part).count()) * sum;
  }
};

const Reference &reference_of(const ElementMesh::Block &block)
{
  static const std::map<std::pair<unsigned int, unsigned int>, Reference> all{
      {{0, 1}, {{{0, 0, 0}}, {}}},
      {{1, 2}, {{{-1, 0, 0}, {1, 0, 0}}, {0b01, 0b10}}},
      {{2, 3}, {{{0, 0, 0}, {1, 0, 0}, {0, 1, 0}}, {0b011, 0b110, 0b101}}},
      {{2, 4},
       {{{-1, -1, 0}, {1, -1, 0}, {1, 1, 0}, {-1, 1, 0}}, {0b0011, 0b0110, 0b1100, 0b1001}}},
      {{3, 4}, {{{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, {0b0111, 0b1011, 0b1101, 0b1110}}},
      {{3, 6},
       {{{0, 0, -1}, {1, 0, -1}, {0, 1, -1}, {0, 0, 1}, {1, 0, 1}, {0, 1, 1}},
        {0b000111, 0b111000, 0b011011, 0b110110, 0b101101}}},
      {{3, 8},
       {{{-1, -1, -1},
         {1, -1, -1},
         {1, 1, -1},
         {-1, 1, -1},
         {-1, -1, 1},
         {1, -1, 1},
         {1, 1, 1},
         {-1, 1, 1}},
        {0x0F, 0xF0, 0x33, 0x66, 0xCC, 0x99}}}};
  const auto found = all.find({block.dimension, block.n_corners});
  if (found == all.end())
    throw InputError("has pyramids or polyhedra, which cannot be cut into hexahedra. Mesh it with "
                     "tetrahedra, prisms or hexahedra.");
  return found->second;
}

/// A cell within a reference element. Each of its vertices is the middle of some corners.
struct Child
{
  std::vector<Corners> vertices;
  /// For a curved element, the weights of its nodes at the middle of each part of the cell.
  std::vector<std::vector<double>> weights;
};

/// The cube at a corner has one face in each face of the element that meets there.
Child child_at(unsigned int corner, const Reference &reference)
{
  Child child{{(1U << reference.corners.size()) - 1}, {}};
  for (const Corners face : reference.faces)
    if ((face >> corner) % 2 == 1)
    {
      const std::vector<Corners> far_side = child.vertices;
      for (Corners &vertex : child.vertices)
        vertex &= face;
      child.vertices.insert(child.vertices.end(), far_side.begin(), far_side.end());
    }
  return child;
}

std::vector<Child> children_of(const ElementMesh::Block &block, bool is_cut, bool is_simplex)
{
  const Reference &reference = reference_of(block);
  std::vector<Child> children(is_cut ? 0 : 1);
  for (unsigned int c = 0; c < block.n_corners; ++c)
    if (is_cut)
      children.push_back(child_at(c, reference));
    else // Gmsh goes round the face of a cube.
      children[0].vertices.push_back(1U << (is_simplex ? c : c ^ (c >> 1) % 2));

  for (Child &child : children)
    for (const CellPart &part :
         block.shape_values ? CellPart::all(block.dimension, is_simplex) : std::vector<CellPart>())
    {
      Position point{};
      for (const unsigned int c : part.corners)
        point = point + reference.middle_of(child.vertices[c]);
      child.weights.push_back(
          block.shape_values(1.0 / static_cast<double>(part.corners.size()) * point));
    }
  return children;
}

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
  Builder(const ElementMesh &elements, unsigned int dimension, Ancestry &ancestry)
      : elements(elements), ancestry(ancestry), regions(elements, dimension),
        boundaries(elements, dimension - 1)
  {
    mesh.dimension = dimension;
  }

  CoarseMesh build(Cells cells)
  {
    const auto all_have = [&](const auto &n_corners)
    {
      return std::all_of(elements.blocks.begin(), elements.blocks.end(),
                         [&](const ElementMesh::Block &block)
                         { return block.n_corners == n_corners(block.dimension); });
    };
    const bool are_cubes = all_have([](unsigned int dimension) { return 1U << dimension; });
    const bool are_simplices =
        !are_cubes && all_have([](unsigned int dimension) { return dimension + 1; });
    const bool is_cut = !are_cubes && cells == Cells::cut;
    mesh.is_simplex = !are_cubes && !is_cut;
    if (mesh.is_simplex && !are_simplices)
      throw InputError("has prisms, pyramids, or cells of several shapes, which 'Cells = as given' "
                       "does not take. Mesh it with triangles or tetrahedra alone, or set 'Cells = "
                       "cut', which takes all but pyramids.");

    std::map<std::array<std::size_t, 3>, std::vector<Child>> children;
    for (const unsigned int dimension : {mesh.dimension, mesh.dimension - 1})
      for (const ElementMesh::Block &block : elements.blocks)
        if (block.dimension == dimension)
        {
          std::vector<Child> &own = children[{dimension, block.n_corners, block.n_nodes}];
          if (own.empty())
            own = children_of(block, is_cut, mesh.is_simplex);
          add(block, own);
        }
    // Cutting has put a vertex into the middle of each part.
    for (std::size_t v = 0; is_cut && are_simplices && v < ancestry.size(); ++v)
      ++mesh.report.uncut_counts[ancestry[v].size() - 1];
    mesh.regions = regions.names();
    mesh.boundaries = boundaries.names();
    return std::move(mesh);
  }

private:
  /// Sorted numbers, filled up with the largest there is.
  using Key = std::array<unsigned int, 8>;
  using Numbering = std::unordered_map<Key, unsigned int, boost::hash<Key>>;
  static constexpr unsigned int none = ~0U;

  static Key key_of(const unsigned int *numbers, Corners chosen)
  {
    Key key;
    for (unsigned int c = 0; c < key.size(); ++c)
      key[c] = (chosen >> c) % 2 == 1 ? numbers[c] : none;
    std::sort(key.begin(), key.end());
    return key;
  }

  void add(const ElementMesh::Block &block, const std::vector<Child> &children)
  {
    for (std::size_t first = 0; first < block.nodes.size(); first += block.n_nodes)
      for (const Child &child : children)
        if (block.dimension == mesh.dimension)
          add_cell(block, &block.nodes[first], child);
        else if (!block.groups.empty())
          add_face(block, &block.nodes[first], child);
  }

  void add_cell(const ElementMesh::Block &block, const unsigned int *nodes, const Child &child)
  {
    Key vertices{};
    for (std::size_t c = 0; c < child.vertices.size(); ++c)
      vertices[c] = add_vertex(key_of(nodes, child.vertices[c]));

    // Format 2.2 repeats an element for each of its groups.
    const auto [cell, is_new] = cell_numbers.try_emplace(
        key_of(vertices.data(), (1U << mesh.n_corners()) - 1), mesh.materials.size());
    if (is_new)
    {
      mesh.cells.insert(mesh.cells.end(), vertices.begin(), vertices.begin() + mesh.n_corners());
      mesh.materials.push_back(0);
    }
    mesh.materials[cell->second] = regions.add(mesh.materials[cell->second], block.groups);
    if (!child.weights.empty())
      bend(nodes, child, vertices);
  }

  unsigned int add_vertex(const Key &parents)
  {
    const auto [vertex, is_new] = vertex_numbers.try_emplace(parents, mesh.vertices.size());
    if (is_new)
    {
      std::vector<Position> &ancestors = ancestry.emplace_back();
      Position sum{};
      for (const unsigned int node : parents)
        if (node != none)
          sum = sum + ancestors.emplace_back(elements.nodes.at(node));
      mesh.vertices.push_back(1.0 / static_cast<double>(ancestors.size()) * sum);
    }
    return vertex->second;
  }

  /// Give a cell the shape that all nodes of its element describe.
  void bend(const unsigned int *nodes, const Child &child, const Key &vertices)
  {
    const std::vector<CellPart> &parts = mesh.parts();
    for (const bool is_corner : {true, false})
      for (std::size_t p = 0; p < parts.size(); ++p)
      {
        if ((parts[p].dimension == 0) != is_corner || (mesh.is_simplex && parts[p].dimension > 1))
          continue;
        const Position origin = elements.nodes.at(nodes[0]);
        Position point = origin;
        for (std::size_t k = 1; k < child.weights[p].size(); ++k)
          point = point + child.weights[p][k] * (elements.nodes.at(nodes[k]) - origin);

        Position bulge = point;
        for (const unsigned int c : parts[p].corners)
          bulge = bulge -
                  1.0 / static_cast<double>(parts[p].corners.size()) * mesh.vertices[vertices[c]];
        if (is_corner)
          mesh.vertices[vertices[parts[p].corners[0]]] = point;
        else if (length(bulge) >
                 1e-8 * length(mesh.vertices[vertices[1]] - mesh.vertices[vertices[0]]))
          mesh.bulges[parts[p].key(vertices.data())] = bulge;
      }
  }

  /// A face that belongs to no cell is left out.
  void add_face(const ElementMesh::Block &block, const unsigned int *nodes, const Child &child)
  {
    Key vertices{};
    for (std::size_t c = 0; c < child.vertices.size(); ++c)
    {
      const auto found = vertex_numbers.find(key_of(nodes, child.vertices[c]));
      if (found == vertex_numbers.end())
        return;
      vertices[c] = found->second;
    }
    unsigned int &id = mesh.boundary_ids[CellPart::interior(block.dimension, mesh.is_simplex)
                                             .key(vertices.data())];
    id = boundaries.add(id, block.groups);
  }

  const ElementMesh &elements;
  Ancestry &ancestry;
  Labels regions;
  Labels boundaries;
  Numbering vertex_numbers;
  Numbering cell_numbers;
  CoarseMesh mesh;
};
} // namespace

CoarseMesh make_cells(const ElementMesh &elements, unsigned int dimension, Cells cells,
                      Ancestry &ancestry)
{
  return Builder(elements, dimension, ancestry).build(cells);
}
} // namespace infgmres
