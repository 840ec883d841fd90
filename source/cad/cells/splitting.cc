#include "cad/cells/splitting.h"

#include "cad/cells/curved_cells.h"

#include <gmsh.h>

#include <algorithm>
#include <utility>

namespace infgmres::cad
{
namespace
{
using Nodes = std::vector<std::size_t>;

Nodes sorted(Nodes nodes)
{
  std::sort(nodes.begin(), nodes.end());
  return nodes;
}

Nodes without(Nodes nodes, std::size_t node)
{
  nodes.erase(std::find(nodes.begin(), nodes.end(), node));
  return nodes;
}

/// The simplices on the model's curves and surfaces, which must stay as they are.
struct Skin
{
  explicit Skin(int dimension)
  {
    for (int d = 1; d < dimension; ++d)
      for (const int tag : entities(d))
      {
        Nodes unused;
        Nodes nodes;
        gmsh::model::mesh::getElementsByType(simplex_type(d), unused, nodes, tag);
        for (auto first = nodes.begin(); first != nodes.end(); first += d + 1)
        {
          const Nodes simplex = sorted({first, first + d + 1});
          if (d == dimension - 1)
            faces[simplex] = tag;
          for (const std::size_t node : simplex)
            edges[d == 1 ? simplex : without(simplex, node)].emplace(d, tag);
        }
      }
  }

  static int simplex_type(int dimension) { return std::array{1, 2, 4}[dimension - 1]; }

  std::map<Nodes, int> faces;
  /// With the dimension and tag of each curve and surface that an edge lies on.
  std::map<Nodes, std::set<std::pair<int, int>>> edges;
};

class Splitter
{
public:
  Splitter(CurvedCells &mesh, const Skin &skin, int body) : mesh(mesh), skin(skin), body(body)
  {
    for (const Cell &cell : mesh.cells)
      if (cell.body == body)
        add(cell.nodes);
  }

  void run()
  {
    const std::size_t first_new = mesh.places.size();
    for (std::size_t c = 0; c < cells.size(); ++c)
    {
      std::optional<Nodes> part = across_flat_edge(cells[c]);
      if (!part)
        part = across_flat_vertex(cells[c]);
      if (part)
        split(*part);
    }
    if (mesh.places.size() > first_new)
      store(first_new);
  }

private:
  void add(const Nodes &cell)
  {
    for (const std::size_t node : cell)
      cells_at[node].push_back(cells.size());
    cells.push_back(cell);
  }

  /// Between the faces that lie opposite to the nodes a and b.
  double cosine_of_angle(const Nodes &cell, std::size_t a, std::size_t b) const
  {
    const Nodes hinge = without(without(cell, a), b);
    const Position &origin = mesh.places[hinge[0]];
    const Position axis = hinge.size() == 2 ? mesh.places[hinge[1]] - origin : Position{0, 0, 1};
    const Position first = cross(axis, mesh.places[a] - origin);
    const Position second = cross(axis, mesh.places[b] - origin);
    return dot(first, second) / (length(first) * length(second));
  }

  std::optional<Nodes> across_flat_edge(const Nodes &cell) const
  {
    // Two surfaces may join smoothly too, and their facets then meet at over 115°.
    constexpr double flat = -0.42;
    std::vector<std::pair<std::size_t, int>> earlier;
    for (const std::size_t node : cell)
      if (const auto face = skin.faces.find(sorted(without(cell, node))); face != skin.faces.end())
      {
        for (const auto &[other, surface] : earlier)
          if (surface == face->second || cosine_of_angle(cell, node, other) < flat)
            return inner_edge({node, other}).value_or(cell);
        earlier.emplace_back(node, face->second);
      }
    return std::nullopt;
  }

  /// Two edges along one curve, or three in one surface, span no volume where they meet.
  std::optional<Nodes> across_flat_vertex(const Nodes &cell) const
  {
    for (const std::size_t node : cell)
    {
      std::map<std::pair<int, int>, Nodes> ends;
      for (const std::size_t end : without(cell, node))
        if (const auto edge = skin.edges.find(sorted({node, end})); edge != skin.edges.end())
          for (const std::pair<int, int> &entity : edge->second)
            ends[entity].push_back(end);
      for (const auto &[entity, nodes] : ends)
        if (const std::optional<Nodes> edge = inner_edge(nodes);
            edge && static_cast<int>(nodes.size()) > entity.first)
          return edge;
    }
    return std::nullopt;
  }

  /// An edge between two of the @p nodes that is not in the skin.
  std::optional<Nodes> inner_edge(const Nodes &nodes) const
  {
    for (const std::size_t a : nodes)
      for (const std::size_t b : nodes)
        if (a < b && skin.edges.count({a, b}) == 0)
          return Nodes{a, b};
    return std::nullopt;
  }

  /// Put a vertex into the middle of an edge or a cell.
  void split(const Nodes &part)
  {
    const std::size_t middle = mesh.places.size();
    Position sum{};
    for (const std::size_t node : part)
      sum = sum + mesh.places[node];
    mesh.places.push_back(1.0 / part.size() * sum);

    for (const std::size_t c : Nodes(cells_at[part[0]]))
      if (std::all_of(part.begin(), part.end(),
                      [&](std::size_t node)
                      { return std::count(cells[c].begin(), cells[c].end(), node) > 0; }))
      {
        const Nodes whole = std::exchange(cells[c], {});
        for (const std::size_t node : part)
        {
          Nodes piece = whole;
          std::replace(piece.begin(), piece.end(), node, middle);
          add(piece);
        }
      }
  }

  /// Gmsh cannot remove single cells, so the body gets all of them anew.
  void store(std::size_t first_new) const
  {
    Nodes inner;
    std::vector<double> coordinates;
    for (const auto &[node, unused] : cells_at)
      if (node >= first_new || mesh.homes[node] == std::pair(mesh.dimension, body))
      {
        inner.push_back(node);
        coordinates.insert(coordinates.end(), mesh.places[node].begin(), mesh.places[node].end());
      }
    Nodes corners;
    for (const Nodes &cell : cells)
      corners.insert(corners.end(), cell.begin(), cell.end());
    gmsh::model::mesh::clear({{mesh.dimension, body}});
    gmsh::model::mesh::addNodes(mesh.dimension, body, inner, coordinates,
                                parameters_of(coordinates));
    gmsh::model::mesh::addElementsByType(body, Skin::simplex_type(mesh.dimension), {}, corners);
  }

  /// Gmsh curves the cells of a surface by them.
  std::vector<double> parameters_of(const std::vector<double> &coordinates) const
  {
    std::vector<double> parameters;
    if (mesh.dimension == 2)
      gmsh::model::getParametrization(2, body, coordinates, parameters);
    return parameters;
  }

  CurvedCells &mesh;
  const Skin &skin;
  int body;
  /// A cell that was split is left empty.
  std::vector<Nodes> cells;
  std::map<std::size_t, Nodes> cells_at;
};
} // namespace

void split_flat_corners(int dimension)
{
  CurvedCells mesh(dimension);
  const Skin skin(dimension);
  for (const int body : entities(dimension))
  {
    std::vector<int> types;
    gmsh::model::mesh::getElementTypes(types, dimension, body);
    if (types == std::vector{Skin::simplex_type(dimension)})
      Splitter(mesh, skin, body).run();
  }
}
} // namespace infgmres::cad
