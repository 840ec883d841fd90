#pragma once

#include "fem/discretization/cell_element.h"
#include "mesh/cells/cell_geometry.h"

#include <infgmres/fem/geometry.h>

#include <deal.II/fe/mapping_fe.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/manifold.h>

namespace infgmres
{
template <typename Cell>
Cell coarse_ancestor(Cell cell)
{
  while (cell->level() > 0)
    cell = cell->parent();
  return cell;
}

/// The index that a @p coarse cell has in the whole mesh.
template <typename Cell>
unsigned int coarse_number(const Cell &coarse)
{
  return coarse->reference_cell().is_hyper_cube() ? coarse->index()
                                                  : coarse->id().get_coarse_cell_id();
}

/// Which child of its parent @p cell is. Bit d is set in the upper half along the axis d.
template <typename Cell>
unsigned int child_number(const Cell &cell)
{
  unsigned int number = 0;
  while (cell->parent()->child_index(number) != cell->index())
    ++number;
  return number;
}

/// The coordinates that a @p point has in a straight triangle or tetrahedron.
template <int dim, typename Cell>
dealii::Point<dim> to_unit_simplex(const Cell &cell, const dealii::Point<dim> &point)
{
  dealii::Tensor<2, dim> edges;
  for (unsigned int d = 0; d < dim; ++d)
    edges[d] = cell->vertex(d + 1) - cell->vertex(0);
  return dealii::Point<dim>((point - cell->vertex(0)) * dealii::invert(edges));
}

template <int dim>
void copy_manifolds(const dealii::Triangulation<dim> &from, dealii::Triangulation<dim> &to)
{
  for (const dealii::types::manifold_id id : from.get_manifold_ids())
    if (id != dealii::numbers::flat_manifold_id)
      to.set_manifold(id, from.get_manifold(id));
}

/// Where a point of the unit cell lies in that of the coarse cell which @p cell came from.
template <int dim>
Position in_coarse_ancestor(typename dealii::Triangulation<dim>::cell_iterator cell, Position unit)
{
  if (cell->level() > 0 && !cell->reference_cell().is_hyper_cube())
  {
    dealii::Point<dim> point = cell->vertex(0);
    for (unsigned int d = 0; d < dim; ++d)
      point += unit[d] * (cell->vertex(d + 1) - cell->vertex(0));
    return to_position(to_unit_simplex(coarse_ancestor(cell), point));
  }
  for (; cell->level() > 0; cell = cell->parent())
    for (unsigned int d = 0, number = child_number(cell); d < dim; ++d)
      unit[d] = (unit[d] + (number >> d) % 2) / 2;
  return unit;
}

/// A point of the unit cell in the triangulation, which only a manifold can bend.
template <int dim>
dealii::Point<dim> straight_point(const typename dealii::Triangulation<dim>::cell_iterator &cell,
                                  const Position &unit)
{
  std::array<dealii::Point<dim>, 8> corners;
  for (const unsigned int v : cell->vertex_indices())
    corners[v] = cell->vertex(v);
  const std::array<double, 8> weights = UnitCell::of(shape_of(cell)).weights(unit);
  return cell->get_manifold().get_new_point({corners.data(), cell->n_vertices()},
                                            {weights.data(), cell->n_vertices()});
}

/// What the mappings of all shapes share. They interpolate the maps of a domain's curved cells,
/// while the triangulation itself stays straight.
template <int dim>
class CurvedCells
{
public:
  using Cell = typename dealii::Triangulation<dim>::cell_iterator;

  CurvedCells(Shape shape, unsigned int degree, const Domain &domain)
      : polynomials(lobatto_cell(shape, degree)), domain(domain)
  {
  }
  virtual ~CurvedCells() = default;

  virtual const dealii::Mapping<dim> &mapping() const = 0;
  virtual CellGeometry geometry(const Cell &cell) const = 0;

protected:
  /// Without points if the domain has no map for @p cell, or the degree is too low to follow it.
  CellGeometry interpolated_map(const Cell &cell) const
  {
    CellGeometry result{polynomials, {}};
    if (polynomials.degree() > 1)
      if (const auto map = domain.curved_cells.find(coarse_number(coarse_ancestor(cell)));
          map != domain.curved_cells.end())
        for (const Position &unit : polynomials.points())
          result.points.push_back(map->second(in_coarse_ancestor<dim>(cell, unit)));
    return result;
  }

  const LagrangeCell &polynomials;

private:
  const Domain &domain;
};

template <int dim>
class CubeMapping : public dealii::MappingQ<dim>, public CurvedCells<dim>
{
public:
  using typename CurvedCells<dim>::Cell;

  CubeMapping(Shape shape, unsigned int degree, const Domain &domain)
      : dealii::MappingQ<dim>(degree), CurvedCells<dim>(shape, degree, domain)
  {
  }

  std::unique_ptr<dealii::Mapping<dim>> clone() const override
  {
    return std::make_unique<CubeMapping>(*this);
  }

  const dealii::Mapping<dim> &mapping() const override { return *this; }
  bool preserves_vertex_locations() const override { return false; }

  CellGeometry geometry(const Cell &cell) const override
  {
    const std::vector<dealii::Point<dim>> points = compute_mapping_support_points(cell);
    CellGeometry result{this->polynomials, {}};
    for (const unsigned int k : this->renumber_lexicographic_to_hierarchic)
      result.points.push_back(to_position(points[k]));
    return result;
  }

  std::vector<dealii::Point<dim>> compute_mapping_support_points(const Cell &cell) const override
  {
    const std::vector<Position> curved = this->interpolated_map(cell).points;
    if (curved.empty())
      return dealii::MappingQ<dim>::compute_mapping_support_points(cell);
    std::vector<dealii::Point<dim>> points(curved.size());
    for (std::size_t k = 0; k < curved.size(); ++k)
      points[this->renumber_lexicographic_to_hierarchic[k]] = to_point<dim>(curved[k]);
    return points;
  }
};

/// For the other shapes.
template <int dim>
class ShapeMapping : public dealii::MappingFE<dim>, public CurvedCells<dim>
{
public:
  using typename CurvedCells<dim>::Cell;

  ShapeMapping(Shape shape, unsigned int degree, const Domain &domain)
      : dealii::MappingFE<dim>(CellElement<dim>(lobatto_cell(shape, degree))), CurvedCells<dim>(
                                                                                   shape, degree,
                                                                                   domain)
  {
  }

  std::unique_ptr<dealii::Mapping<dim>> clone() const override
  {
    return std::make_unique<ShapeMapping>(*this);
  }

  const dealii::Mapping<dim> &mapping() const override { return *this; }
  bool preserves_vertex_locations() const override { return false; }

  CellGeometry geometry(const Cell &cell) const override
  {
    // MappingFE's own points forbid a manifold id on a face, which is how inner faces are labelled.
    CellGeometry result = this->interpolated_map(cell);
    for (std::size_t k = result.points.size(); k < this->polynomials.size(); ++k)
      result.points.push_back(to_position(
          k < cell->n_vertices() ? cell->vertex(k)
                                 : straight_point<dim>(cell, this->polynomials.points()[k])));
    return result;
  }

  std::vector<dealii::Point<dim>> compute_mapping_support_points(const Cell &cell) const override
  {
    std::vector<dealii::Point<dim>> points;
    for (const Position &point : geometry(cell).points)
      points.push_back(to_point<dim>(point));
    return points;
  }

  dealii::Point<dim> transform_unit_to_real_cell(const Cell &cell,
                                                 const dealii::Point<dim> &unit) const override
  {
    return to_point<dim>(geometry(cell)(to_position(unit)));
  }
};
} // namespace infgmres
