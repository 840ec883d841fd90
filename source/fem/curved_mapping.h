#pragma once

#include <infgmres/fem/geometry.h>

#include <deal.II/fe/fe_q.h>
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

/// Which child of its parent @p cell is. Bit d is set in the upper half along the axis d.
template <typename Cell>
unsigned int child_number(const Cell &cell)
{
  unsigned int number = 0;
  while (cell->parent()->child_index(number) != cell->index())
    ++number;
  return number;
}

/// Interpolates the maps of a domain's curved cells. The triangulation itself stays straight.
template <int dim>
class CurvedMapping : public dealii::MappingQ<dim>
{
public:
  using Cell = typename dealii::Triangulation<dim>::cell_iterator;

  CurvedMapping(unsigned int degree, const Domain &domain)
      : dealii::MappingQ<dim>(degree), domain(domain),
        unit_points(dealii::FE_Q<dim>(degree).get_unit_support_points())
  {
  }

  std::unique_ptr<dealii::Mapping<dim>> clone() const override
  {
    return std::make_unique<CurvedMapping>(*this);
  }

  bool preserves_vertex_locations() const override { return false; }

  /// In the order of the shape functions of an FE_Q.
  std::vector<dealii::Point<dim>> compute_mapping_support_points(const Cell &cell) const override
  {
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
      std::copy_n(shape->second(unit).begin(), dim, point.begin_raw());
    }
    return points;
  }

private:
  const Domain &domain;
  std::vector<dealii::Point<dim>> unit_points;
};
} // namespace infgmres
