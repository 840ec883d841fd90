#pragma once

#include <infgmres/fem/geometry.h>

#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/mapping_fe.h>
#include <deal.II/fe/mapping_q.h>

namespace infgmres
{
template <int dim>
Position to_position(const dealii::Point<dim> &point)
{
  Position position{};
  std::copy(point.begin_raw(), point.end_raw(), position.begin());
  return position;
}

template <int dim>
dealii::Point<dim> to_point(const Position &position)
{
  dealii::Point<dim> point;
  std::copy_n(position.begin(), dim, point.begin_raw());
  return point;
}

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

/// Interpolates the maps of a domain's curved cells. The triangulation itself stays straight.
template <int dim>
class CurvedCubeMapping : public dealii::MappingQ<dim>
{
public:
  using Cell = typename dealii::Triangulation<dim>::cell_iterator;

  CurvedCubeMapping(unsigned int degree, const Domain &domain)
      : dealii::MappingQ<dim>(degree), domain(domain),
        unit_points(dealii::FE_Q<dim>(degree).get_unit_support_points())
  {
  }

  std::unique_ptr<dealii::Mapping<dim>> clone() const override
  {
    return std::make_unique<CurvedCubeMapping>(*this);
  }

  bool preserves_vertex_locations() const override { return false; }

  /// In the order of the shape functions of an FE_Q.
  std::vector<dealii::Point<dim>> compute_mapping_support_points(const Cell &cell) const override
  {
    if (this->get_degree() == 1 || domain.curved_cells.empty())
      return dealii::MappingQ<dim>::compute_mapping_support_points(cell);
    Position corner{};
    Cell coarse = cell;
    for (; coarse->level() > 0; coarse = coarse->parent())
      for (unsigned int d = 0, number = child_number(coarse); d < dim; ++d)
        corner[d] = (corner[d] + (number >> d) % 2) / 2;
    const auto shape = domain.curved_cells.find(coarse->index());
    if (shape == domain.curved_cells.end())
      return dealii::MappingQ<dim>::compute_mapping_support_points(cell);

    std::vector<dealii::Point<dim>> points = unit_points;
    for (dealii::Point<dim> &point : points)
    {
      Position unit = corner;
      for (unsigned int d = 0; d < dim; ++d)
        unit[d] += std::ldexp(point[d], -cell->level());
      point = to_point<dim>(shape->second(unit));
    }
    return points;
  }

private:
  const Domain &domain;
  std::vector<dealii::Point<dim>> unit_points;
};

/// The same for triangles and tetrahedra.
template <int dim>
class CurvedSimplexMapping : public dealii::MappingFE<dim>
{
public:
  using Cell = typename dealii::Triangulation<dim>::cell_iterator;

  CurvedSimplexMapping(unsigned int degree, const Domain &domain)
      : dealii::MappingFE<dim>(dealii::FE_SimplexP<dim>(degree)), domain(domain)
  {
  }

  std::unique_ptr<dealii::Mapping<dim>> clone() const override
  {
    return std::make_unique<CurvedSimplexMapping>(*this);
  }

  bool preserves_vertex_locations() const override { return false; }

  /// In the order of the shape functions of an FE_SimplexP.
  std::vector<dealii::Point<dim>> compute_mapping_support_points(const Cell &cell) const override
  {
    std::vector<dealii::Point<dim>> corners(dim + 1);
    for (unsigned int v = 0; v <= dim; ++v)
      corners[v] = cell->vertex(v);
    if (this->get_degree() == 1)
      return corners;

    // MappingFE's own function forbids a manifold id on a face, which is how inner faces are
    // labelled.
    std::vector<dealii::Point<dim>> points;
    for (const dealii::Point<dim> &unit : this->fe->get_unit_support_points())
    {
      std::array<double, dim + 1> weights{1};
      for (int d = 0; d < dim; ++d)
        weights[0] -= weights[d + 1] = unit[d];
      points.push_back(cell->get_manifold().get_new_point(corners, weights));
    }
    const Cell coarse = coarse_ancestor(cell);
    const auto shape = domain.curved_cells.find(coarse_number(coarse));
    if (shape == domain.curved_cells.end())
      return points;

    for (dealii::Point<dim> &point : points)
      point = to_point<dim>(shape->second(to_position(to_unit_simplex(coarse, point))));
    return points;
  }

private:
  const Domain &domain;
};
} // namespace infgmres
