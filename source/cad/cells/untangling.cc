// A move shifts a vertex, or bends an edge into a parabola: it adds d φ to the map of each cell
// around it, where φ is a barycentric coordinate or a product of two. So the maps stay as smooth as
// they were, which high degrees need. Since det(J + d ∇φᵀ) is affine in d, the best d minimizes a
// convex function of three variables. Gmsh's own optimizer moves each node by itself.

#include "cad/cells/curved_cells.h"

#include <gmsh.h>

#include <algorithm>
#include <utility>

namespace infgmres::cad
{
namespace
{
/// The quality below which a cell gets more room.
constexpr double squeezed = 0.2;

/// Moves aim to keep each determinant above this share of its cell's mean.
constexpr double roomy = 0.45;

/// φ and its gradient for the edge between the corners a and b, or for the vertex a = b.
std::pair<double, Position> move_function(const Position &point, unsigned int a, unsigned int b)
{
  const std::array<double, 4> values{1 - point[0] - point[1] - point[2], point[0], point[1],
                                     point[2]};
  constexpr std::array<Position, 4> slopes{{{-1, -1, -1}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
  if (a == b)
    return {values[a], slopes[a]};
  return {4 * values[a] * values[b], 4 * (values[a] * slopes[b] + values[b] * slopes[a])};
}

/// A scaled determinant, as a function of the move d.
struct Affine
{
  double value;
  Position slope;
};

/// Newton's method for Σ max(0, roomy - value - slope·d)² + stiffness |d|².
Position best_move(const std::vector<Affine> &determinants)
{
  double stiffness = 0;
  for (const Affine &one : determinants)
    stiffness += 1e-3 * dot(one.slope, one.slope);
  const auto energy = [&](const Position &move)
  {
    double sum = stiffness * dot(move, move);
    for (const auto &[value, slope] : determinants)
      sum += std::pow(std::max(0.0, roomy - value - dot(slope, move)), 2);
    return sum;
  };

  Position move{};
  for (int iteration = 0; iteration < 3 && stiffness > 0; ++iteration)
  {
    Jacobian hessian{{{{stiffness, 0, 0}, {0, stiffness, 0}, {0, 0, stiffness}}}};
    Position descent = -stiffness * move;
    for (const auto &[value, slope] : determinants)
      if (const double lack = roomy - value - dot(slope, move); lack > 0)
      {
        descent = descent + lack * slope;
        for (int d = 0; d < 3; ++d)
          hessian.columns[d] = hessian.columns[d] + slope[d] * slope;
      }
    const Position step = hessian.solve(descent);
    const double before = energy(move);
    for (const double share : {1.0, 0.3, 0.1})
      if (energy(move + share * step) < before)
      {
        move = move + share * step;
        break;
      }
  }
  return move;
}

/// The normals of the surfaces within which nodes may move. Periodic ones must stay alike.
std::map<int, Position> normals_of_planes()
{
  std::map<int, Position> normals;
  for (const int surface : entities(2))
  {
    int master = surface;
    std::vector<std::size_t> nodes;
    std::vector<std::size_t> images;
    std::vector<double> values;
    gmsh::model::mesh::getPeriodicNodes(2, surface, master, nodes, images, values);
    if (master != surface)
      return {};
    std::string type;
    gmsh::model::getType(2, surface, type);
    if (type != "Plane")
      continue;
    gmsh::model::getNormal(surface, {0, 0}, values);
    normals[surface] = as_positions(values).at(0);
  }
  return normals;
}

class Untangler
{
public:
  Untangler(CurvedCells &mesh, bool keeps_faces)
      : mesh(mesh), keeps_faces(keeps_faces), planes(normals_of_planes())
  {
    for (const Cell &cell : mesh.cells)
      for (unsigned int c = 0; c < cell.shape->n_corners; ++c)
        cells_at[cell.nodes[c]].push_back(&cell);
  }

  void run(double least_quality)
  {
    constexpr int most_sweeps = 10;
    for (const Cell &cell : mesh.cells)
      if (cell.quality < least_quality)
        touched.insert(&cell);
    for (int sweep = 0; sweep < most_sweeps; ++sweep)
      for (const Cell *cell : std::exchange(touched, {}))
        if (cell->shape->is_simplex && mesh.quality(*cell) < least_quality)
          for (unsigned int a = 0; a < cell->shape->n_corners; ++a)
            for (unsigned int b = 0; b <= a; ++b)
              relax(*cell, a, b);

    for (Cell &cell : mesh.cells)
      if (std::any_of(cell.nodes.begin(), cell.nodes.end(),
                      [&](std::size_t node) { return moved.count(node) > 0; }))
        cell.quality = mesh.quality(cell);
    for (const std::size_t node : moved)
      gmsh::model::mesh::setNode(node, {mesh.places[node].begin(), mesh.places[node].end()}, {});
  }

private:
  /// Make the best move of the edge between two corners of a @p cell, or of one corner.
  void relax(const Cell &cell, unsigned int a, unsigned int b)
  {
    const std::optional<Position> normal = forbidden_direction(cell, a, b);
    const std::vector<Neighbour> around = neighbours(cell.nodes[a], cell.nodes[b]);
    if (!normal || around.empty())
      return;
    std::vector<Affine> determinants;
    for (const Neighbour &one : around)
      add_determinants(one, *normal, determinants);
    const Position move = best_move(determinants);

    std::map<std::size_t, double> weights;
    for (const auto &[other, first, second] : around)
    {
      for (std::size_t k = 0; k < other->nodes.size(); ++k)
        weights[other->nodes[k]] = move_function(other->shape->nodes[k], first, second).first;
      touched.insert(other);
    }
    for (const auto &[node, weight] : weights)
      if (weight > 1e-9)
      {
        mesh.places[node] = mesh.places[node] + weight * move;
        moved.insert(node);
      }
  }

  /// A cell, and which of its corners the move belongs to.
  struct Neighbour
  {
    const Cell *cell;
    unsigned int a;
    unsigned int b;
  };

  /// None, unless all are simplices.
  std::vector<Neighbour> neighbours(std::size_t first, std::size_t second) const
  {
    std::vector<Neighbour> found;
    for (const Cell *cell : cells_at.at(first))
    {
      const auto index = [&](std::size_t node) -> unsigned int
      { return std::find(cell->nodes.begin(), cell->nodes.end(), node) - cell->nodes.begin(); };
      if (!cell->shape->is_simplex)
        return {};
      if (index(second) < cell->shape->n_corners)
        found.push_back({cell, index(first), index(second)});
    }
    return found;
  }

  /// Zero inside of a volume, the normal on a plane, and nothing where no move is allowed.
  std::optional<Position> forbidden_direction(const Cell &cell, unsigned int a,
                                              unsigned int b) const
  {
    // φ is largest at the vertex itself, or at a node within the edge.
    const std::vector<Position> &nodes = cell.shape->nodes;
    const auto peak =
        std::max_element(nodes.begin(), nodes.end(),
                         [&](const Position &p, const Position &q)
                         { return move_function(p, a, b).first < move_function(q, a, b).first; });
    const auto [dimension, tag] = mesh.homes[cell.nodes[peak - nodes.begin()]];
    if (dimension == mesh.dimension)
      return Position{0, 0, dimension == 2 ? 1.0 : 0.0};
    if (dimension == 2 && planes.count(tag) > 0)
      return planes.at(tag);
    if (std::string type; !keeps_faces && a != b)
      if (gmsh::model::getType(dimension, tag, type); type != "Line")
        return Position{0, 0, mesh.dimension == 2 ? 1.0 : 0.0};
    return std::nullopt;
  }

  void add_determinants(const Neighbour &one, const Position &normal,
                        std::vector<Affine> &determinants) const
  {
    const auto add = [&](const Jacobian &jacobian, const Position &point)
    {
      const Position gradient = move_function(point, one.a, one.b).second;
      Position slope{};
      for (int d = 0; d < mesh.dimension; ++d)
        slope = slope + gradient[d] / one.cell->volume *
                            cross(jacobian.columns[(d + 1) % 3], jacobian.columns[(d + 2) % 3]);
      determinants.push_back(
          {jacobian.determinant() / one.cell->volume, slope - dot(slope, normal) * normal});
    };
    const std::vector<Position> &samples = one.cell->shape->samples;
    for (std::size_t s = 0; s < samples.size(); ++s)
    {
      add(mesh.jacobian(*one.cell, s), samples[s]);
      if (one.a == one.b && s % 4 == 0) // The straight cell weighs a quarter of the curved one.
        add(mesh.straight_jacobian(*one.cell), samples[s]);
    }
  }

  CurvedCells &mesh;
  bool keeps_faces;
  std::map<int, Position> planes;
  std::map<std::size_t, std::vector<const Cell *>> cells_at;
  std::set<const Cell *> touched;
  std::set<std::size_t> moved;
};
} // namespace

void untangle(CurvedCells &mesh)
{
  Untangler(mesh, true).run(squeezed);
}

void untangle_off_faces(CurvedCells &mesh, double quality)
{
  Untangler(mesh, false).run(quality);
}
} // namespace infgmres::cad
