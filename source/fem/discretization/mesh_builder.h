#pragma once

#include "fem/discretization/curved_mapping.h"
#include "fem/discretization/subdivision.h"
#include "mesh/coarse_mesh.h"

namespace infgmres
{
/// Makes a coarse mesh of cells that each lie in a cell of another, and inherit its labels and its
/// shape.
template <int dim>
class MeshBuilder
{
public:
  using Cell = typename dealii::Triangulation<dim>::cell_iterator;

  struct Child
  {
    Cell parent;
    std::vector<unsigned int> vertices;
    /// Where they are in the parent's unit cell.
    std::vector<Position> units;
  };

  explicit MeshBuilder(const dealii::Triangulation<dim> &mesh)
      : vertices(mesh.get_vertices()), mesh(mesh)
  {
  }

  /// Returns its number.
  unsigned int add_vertex(const Cell &parent, const Position &unit)
  {
    vertices.push_back(straight_point<dim>(parent, unit));
    return vertices.size() - 1;
  }

  Subdivision<dim> finish(Domain &domain)
  {
    // deal.II 9.4 asks the elements on both sides of a face about the number that the face has in
    // the earlier cell, and reads beyond an array if the later one has fewer faces.
    std::stable_sort(children.begin(), children.end(),
                     [](const Child &a, const Child &b)
                     { return a.vertices.size() < b.vertices.size(); });
    std::vector<dealii::CellData<dim>> cells(children.size());
    for (std::size_t c = 0; c < cells.size(); ++c)
    {
      cells[c].vertices = children[c].vertices;
      cells[c].material_id = children[c].parent->material_id();
      cells[c].manifold_id = children[c].parent->manifold_id();
    }
    auto result = std::make_unique<dealii::Triangulation<dim>>();
    copy_manifolds(mesh, *result);
    result->create_triangulation(vertices, cells, {});

    std::vector<unsigned int> parents;
    std::map<unsigned int, std::shared_ptr<const Map>> maps;
    for (auto &[index, map] : std::exchange(domain.curved_cells, {}))
      maps[index] = std::make_shared<const Map>(std::move(map));
    for (const auto &cell : result->active_cell_iterators())
    {
      const Child &child = children[cell->index()];
      parents.push_back(child.parent->active_cell_index());
      // A piece of a carrier has outer faces that lay inside of its parent.
      for (const auto &face : cell->face_iterators())
        if (cell->material_id() == carrier_id && face->at_boundary())
          face->set_boundary_id(carrier_id);
      copy_labels(child, cell);
      if (const auto map = maps.find(coarse_ancestor(child.parent)->index()); map != maps.end())
        domain.curved_cells[cell->index()] = piece_of(map->second, child, shape_of(cell));
    }
    return {std::move(result), parents};
  }

  std::vector<dealii::Point<dim>> vertices;
  std::vector<Child> children;

private:
  using Map = decltype(Domain::curved_cells)::mapped_type;

  static Map piece_of(std::shared_ptr<const Map> map, const Child &child, Shape shape)
  {
    CellGeometry piece{lobatto_cell(shape, 1), {}};
    for (const Position &unit : child.units)
      piece.points.push_back(in_coarse_ancestor<dim>(child.parent, unit));
    return [map = std::move(map), piece](const Position &unit) { return (*map)(piece(unit)); };
  }

  static void copy_labels(const Child &child, const Cell &cell)
  {
    const Cell &parent = child.parent;
    const UnitCell &unit_cell = UnitCell::of(shape_of(parent));
    const auto copy = [&](const auto &source, const auto &target)
    {
      for (const unsigned int v : target->vertex_indices())
      {
        const auto corner =
            std::find(child.vertices.begin(), child.vertices.end(), target->vertex_index(v));
        UnitCell::Corners around =
            unit_cell.corners_around(child.units[corner - child.vertices.begin()]);
        for (const unsigned int c : parent->vertex_indices())
          for (const unsigned int own : source->vertex_indices())
            around &= parent->vertex_index(c) == source->vertex_index(own) ? ~(1U << c) : ~0U;
        if (around != 0)
          return;
      }
      target->set_manifold_id(source->manifold_id());
      if (source->at_boundary())
        target->set_boundary_id(source->boundary_id());
    };
    if constexpr (dim > 1)
      for (const auto &source : parent->face_iterators())
        if (source->at_boundary() || source->manifold_id() != dealii::numbers::flat_manifold_id)
          for (const auto &target : cell->face_iterators())
            copy(source, target);
    if constexpr (dim == 3)
      for (const unsigned int source : parent->line_indices())
        if (parent->line(source)->manifold_id() != dealii::numbers::flat_manifold_id)
          for (const unsigned int target : cell->line_indices())
            copy(parent->line(source), cell->line(target));
  }

  const dealii::Triangulation<dim> &mesh;
};
} // namespace infgmres
