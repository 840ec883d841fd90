#include "fem/discretization/tetrahedra.h"

#include "fem/discretization/curved_mapping.h"

namespace infgmres
{
namespace
{
using Tetrahedron = dealii::Triangulation<3>::cell_iterator;
using CellShape = decltype(Domain::curved_cells)::mapped_type;

/// Where a corner of @p cell would be if its parent were Sommerville's tetrahedron, whose children
/// are all like itself if each is split along its shortest diagonal.
dealii::Point<3> in_ideal_parent(const Tetrahedron &cell, unsigned int corner)
{
  const dealii::Point<3> unit = to_unit_simplex(cell->parent(), cell->vertex(corner));
  return {unit[0] + 2 * unit[1] + unit[2], unit[2] - unit[0], unit[0] + unit[2]};
}

/// deal.II joins the middles of the edges 02 and 13. Turning about vertex 0 keeps the orientation.
std::vector<unsigned int> best_vertex_order(const Tetrahedron &cell)
{
  std::array<dealii::Point<3>, 4> x;
  for (unsigned int c = 0; c < x.size(); ++c)
    x[c] = cell->level() == 0 ? cell->vertex(c) : in_ideal_parent(cell, c);
  const auto diagonal = [&](const std::array<unsigned int, 4> &v)
  { return (x[v[0]] + x[v[2]]).distance(x[v[1]] + x[v[3]]); };
  const std::array<unsigned int, 4> best = std::min<std::array<unsigned int, 4>>(
      {{0, 1, 2, 3}, {0, 2, 3, 1}, {0, 3, 1, 2}},
      [&](const auto &a, const auto &b) { return diagonal(a) < diagonal(b); });
  std::vector<unsigned int> vertices(best.size());
  for (unsigned int c = 0; c < best.size(); ++c)
    vertices[c] = cell->vertex_index(best[c]);
  return vertices;
}

/// Whether two edges or faces of one tetrahedron have the same vertices.
template <typename Part>
bool coincide(const Part &a, const Part &b)
{
  unsigned int n_shared = 0;
  for (const unsigned int i : a->vertex_indices())
    for (const unsigned int j : b->vertex_indices())
      n_shared += a->vertex_index(i) == b->vertex_index(j) ? 1 : 0;
  return n_shared == a->n_vertices();
}

void copy_labels(const Tetrahedron &from, const Tetrahedron &to)
{
  const auto copy = [](const auto &source, const auto &target)
  {
    if (!coincide(source, target))
      return;
    target->set_manifold_id(source->manifold_id());
    if (source->at_boundary())
      target->set_boundary_id(source->boundary_id());
  };
  for (const auto &source : from->face_iterators())
    if (source->at_boundary() || source->manifold_id() != dealii::numbers::flat_manifold_id)
      for (const auto &target : to->face_iterators())
        copy(source, target);
  for (const unsigned int source : from->line_indices())
    if (from->line(source)->manifold_id() != dealii::numbers::flat_manifold_id)
      for (const unsigned int target : to->line_indices())
        copy(from->line(source), to->line(target));
}

/// The piece of the @p shape of a @p coarse cell that belongs to a @p cell inside it.
CellShape piece_of(std::shared_ptr<const CellShape> shape, const Tetrahedron &coarse,
                   const Tetrahedron &cell)
{
  std::array<dealii::Point<3>, 4> corners;
  for (unsigned int c = 0; c < corners.size(); ++c)
    corners[c] = to_unit_simplex<3>(coarse, cell->vertex(c));
  return [shape = std::move(shape), corners](const Position &unit)
  {
    dealii::Point<3> point = corners[0];
    for (unsigned int d = 0; d < 3; ++d)
      point += unit[d] * (corners[d + 1] - corners[0]);
    return (*shape)(to_position(point));
  };
}
} // namespace

std::unique_ptr<dealii::Triangulation<3>>
turned_for_refinement(const dealii::Triangulation<3> &mesh, Domain &domain)
{
  std::vector<dealii::CellData<3>> cells;
  for (const auto &cell : mesh.active_cell_iterators())
  {
    dealii::CellData<3> &data = cells.emplace_back();
    data.vertices = best_vertex_order(cell);
    data.material_id = cell->material_id();
    data.manifold_id = cell->manifold_id();
  }
  auto turned = std::make_unique<dealii::Triangulation<3>>();
  copy_manifolds(mesh, *turned);
  turned->create_triangulation(mesh.get_vertices(), cells, {});

  std::map<unsigned int, std::shared_ptr<const CellShape>> shapes;
  for (auto &[index, shape] : std::exchange(domain.curved_cells, {}))
    shapes[index] = std::make_shared<const CellShape>(std::move(shape));
  Tetrahedron twin = turned->begin();
  for (const auto &cell : mesh.active_cell_iterators())
  {
    copy_labels(cell, twin);
    const Tetrahedron coarse = coarse_ancestor<Tetrahedron>(cell);
    if (const auto shape = shapes.find(coarse->index()); shape != shapes.end())
      domain.curved_cells[twin->index()] = piece_of(shape->second, coarse, twin);
    ++twin;
  }
  return turned;
}
} // namespace infgmres
