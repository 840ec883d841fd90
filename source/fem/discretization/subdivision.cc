#include "fem/discretization/subdivision.h"

#include "base/library_versions.h"
#include "fem/discretization/mesh_builder.h"
#include "mesh/coarse_mesh.h"

namespace infgmres
{
namespace
{
using Tetrahedron = dealii::Triangulation<3>::cell_iterator;

/// Where a corner of @p cell would be if its parent were Sommerville's tetrahedron, whose children
/// are all like itself if each is split along its shortest diagonal.
dealii::Point<3> in_ideal_parent(const Tetrahedron &cell, unsigned int corner)
{
  const dealii::Point<3> unit = to_unit_simplex(cell->parent(), cell->vertex(corner));
  return {unit[0] + 2 * unit[1] + unit[2], unit[2] - unit[0], unit[0] + unit[2]};
}

/// deal.II joins the middles of the edges 02 and 13. Turning about vertex 0 keeps the orientation.
std::array<unsigned int, 4> best_corner_order(const Tetrahedron &cell)
{
  std::array<dealii::Point<3>, 4> x;
  for (unsigned int c = 0; c < x.size(); ++c)
    x[c] = cell->level() == 0 ? cell->vertex(c) : in_ideal_parent(cell, c);
  const auto diagonal = [&](const std::array<unsigned int, 4> &v)
  { return (x[v[0]] + x[v[2]]).distance(x[v[1]] + x[v[3]]); };
  return std::min<std::array<unsigned int, 4>>({{0, 1, 2, 3}, {0, 2, 3, 1}, {0, 3, 1, 2}},
                                               [&](const auto &a, const auto &b)
                                               { return diagonal(a) < diagonal(b); });
}

template <int dim, typename Corners>
void add_whole_cell(const typename MeshBuilder<dim>::Cell &cell, const Corners &order,
                    MeshBuilder<dim> &builder)
{
  auto &child = builder.children.emplace_back();
  child.parent = cell;
  for (const unsigned int c : order)
  {
    child.vertices.push_back(cell->vertex_index(c));
    child.units.push_back(UnitCell::of(shape_of(cell)).corners[c]);
  }
}

/// Whether a @p piece of a @p carrier has a part of the face that it carries.
template <typename Cell>
bool carries_face(const Cell &carrier, const Lattice &lattice, const Lattice::Cell &piece)
{
  const UnitCell &unit = UnitCell::of(lattice.shape);
  for (const unsigned int face : carrier->face_indices())
    if (carrier->at_boundary(face) && carrier->face(face)->boundary_id() != carrier_id)
      return std::any_of(
          piece.points.begin(), piece.points.end(),
          [&](std::size_t point)
          { return unit.faces[face].holds(unit.parts[lattice.points[point].part].corner_set); });
  return false;
}

/// Cuts simplices in two, each across one of its edges.
template <int dim>
struct EdgeCutter
{
  struct Edge
  {
    double length;
    MeshEdge ends;
    /// Their corners in the cell.
    std::array<unsigned int, 2> corners;
  };

  explicit EdgeCutter(const dealii::Triangulation<dim> &mesh) : builder(mesh)
  {
    for (const auto &cell : mesh.active_cell_iterators())
      add_whole_cell<dim>(cell, cell->vertex_indices(), builder);
  }

  /// choose(cell, edges) gives an edge and the share at which to cut it, or nothing.
  template <typename Choose>
  void cut_while(const Choose &choose)
  {
    for (std::size_t n_before = 0; n_before < builder.children.size();)
    {
      n_before = builder.children.size();
      for (std::size_t c = 0; c < builder.children.size();)
        if (const auto choice = choose(builder.children[c], edges_of(builder.children[c].vertices)))
          cut(c, choice->first, choice->second);
        else
          ++c;
    }
  }

  /// The longest first. Neighbors agree on the order, since the vertices decide a tie.
  std::vector<Edge> edges_of(const std::vector<unsigned int> &vertices) const
  {
    std::vector<Edge> edges;
    for (unsigned int i = 0; i <= dim; ++i)
      for (unsigned int j = 0; j <= dim; ++j)
        if (vertices[i] < vertices[j])
          edges.push_back({builder.vertices[vertices[i]].distance(builder.vertices[vertices[j]]),
                           {vertices[i], vertices[j]},
                           {i, j}});
    std::sort(edges.begin(), edges.end(),
              [](const Edge &a, const Edge &b)
              { return std::tie(a.length, a.ends) > std::tie(b.length, b.ends); });
    return edges;
  }

  void cut(std::size_t cell, const Edge &edge, double share)
  {
    auto &child = builder.children[cell];
    const auto [i, j] = edge.corners;
    const Position unit = (1 - share) * child.units[i] + share * child.units[j];
    if (new_vertices.count(edge.ends) == 0)
      new_vertices[edge.ends] = builder.add_vertex(child.parent, unit);
    auto other = child;
    child.vertices[i] = other.vertices[j] = new_vertices[edge.ends];
    child.units[i] = other.units[j] = unit;
    builder.children.push_back(std::move(other));
  }

  MeshBuilder<dim> builder;
  std::map<MeshEdge, unsigned int> new_vertices;
};
} // namespace

template <int dim>
Subdivision<dim> subdivided(const dealii::Triangulation<dim> &mesh, int n, Domain &domain)
{
  MeshBuilder<dim> builder(mesh);
  std::map<Shape, std::pair<Lattice, std::vector<Lattice::Cell>>> lattices;
  // A point that cells share goes by the weights of its vertices.
  std::map<std::map<unsigned int, int>, unsigned int> shared;
  for (const auto &cell : mesh.active_cell_iterators())
  {
    const Shape shape = shape_of(cell);
    if (lattices.count(shape) == 0)
      lattices.try_emplace(shape, Lattice(shape, n), Lattice(shape, n).cells());
    const auto &[lattice, pieces] = lattices.at(shape);

    std::vector<unsigned int> numbers;
    for (const Lattice::Point &point : lattice.points)
    {
      const UnitCell::Part &part = UnitCell::of(shape).parts[point.part];
      std::map<unsigned int, int> weights;
      for (const unsigned int c : part.corners)
        weights[cell->vertex_index(c)] = point.weights[c];
      if (part.dimension > 0 && (part.dimension == dim || shared.count(weights) == 0))
        shared[weights] = builder.add_vertex(cell, point.unit);
      numbers.push_back(part.dimension == 0 ? weights.begin()->first : shared[weights]);
    }
    for (const Lattice::Cell &piece : pieces)
    {
      if (cell->material_id() == carrier_id && !carries_face(cell, lattice, piece))
        continue;
      auto &child = builder.children.emplace_back();
      child.parent = cell;
      for (const std::size_t point : piece.points)
      {
        child.vertices.push_back(numbers[point]);
        child.units.push_back(lattice.points[point].unit);
      }
    }
  }
  return builder.finish(domain);
}

template <int dim>
Subdivision<dim> bisected(const dealii::Triangulation<dim> &mesh,
                          const std::vector<double> &longest, Domain &domain)
{
  EdgeCutter<dim> cutter(mesh);
  cutter.cut_while(
      [&](const auto &child, const auto &edges)
      {
        const bool has_cut_edge =
            std::any_of(edges.begin(), edges.end(),
                        [&](const auto &edge) { return cutter.new_vertices.count(edge.ends) > 0; });
        return has_cut_edge || edges[0].length > longest[child.parent->active_cell_index()]
                   ? std::optional(std::pair(edges[0], 0.5))
                   : std::nullopt;
      });
  return cutter.builder.finish(domain);
}

template <int dim>
Subdivision<dim> cut_across(const dealii::Triangulation<dim> &mesh,
                            const std::map<MeshEdge, double> &cuts, Domain &domain)
{
  EdgeCutter<dim> cutter(mesh);
  cutter.cut_while(
      [&](const auto & /*child*/, const auto &edges)
      {
        const auto edge = std::find_if(edges.begin(), edges.end(),
                                       [&](const auto &one) { return cuts.count(one.ends) > 0; });
        return edge != edges.end() ? std::optional(std::pair(*edge, cuts.at(edge->ends)))
                                   : std::nullopt;
      });
  return cutter.builder.finish(domain);
}

Subdivision<3> turned_for_refinement(const dealii::Triangulation<3> &mesh, Domain &domain)
{
  MeshBuilder<3> builder(mesh);
  for (const auto &cell : mesh.active_cell_iterators())
    add_whole_cell<3>(cell, best_corner_order(cell), builder);
  Subdivision<3> turned = builder.finish(domain);
  fix_diagonals(*turned.mesh);
  return turned;
}

#define INSTANTIATE(dim)                                                                           \
  template Subdivision<dim> subdivided(const dealii::Triangulation<dim> &, int, Domain &);         \
  template Subdivision<dim> cut_across(const dealii::Triangulation<dim> &,                         \
                                       const std::map<MeshEdge, double> &, Domain &);              \
  template Subdivision<dim> bisected(const dealii::Triangulation<dim> &,                           \
                                     const std::vector<double> &, Domain &);

INSTANTIATE(2)
INSTANTIATE(3)
#undef INSTANTIATE
} // namespace infgmres
