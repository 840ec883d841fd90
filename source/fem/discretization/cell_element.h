#pragma once

#include "base/library_versions.h"
#include "mesh/cells/lagrange_cell.h"

#include <deal.II/fe/fe_poly.h>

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
Shape shape_of(const Cell &cell)
{
  return shape_with(cell->reference_cell().get_dimension(), cell->n_vertices()).value();
}

/// The Lagrange polynomials with Gauss and Lobatto's nodes along the edges, as FE_Q has them.
const LagrangeCell &lobatto_cell(Shape shape, unsigned int degree);
std::vector<double> lobatto_nodes(unsigned int degree);

/**
 * Scalar functions on a cell of any shape, as an element that FEValues and MappingFE take. deal.II
 * 9.4 has no degree above 2 but on cubes.
 *
 * To deal.II, all of its unknowns lie inside the cell. A Numbering joins them, since deal.II can
 * neither turn the unknowns of a triangular face nor join simplices of different degrees.
 */
template <int dim>
class CellElement : public dealii::FE_Poly<dim>
{
public:
  /// The value of each function at a point of the unit cell, or its derivative along an axis.
  using Functions =
      std::function<std::vector<double>(const Position &, std::optional<unsigned int>)>;

  CellElement(Shape shape, unsigned int degree, const std::vector<Position> &nodes,
              const Functions &functions);
  explicit CellElement(const LagrangeCell &cell);

  std::string get_name() const override;
  std::unique_ptr<dealii::FiniteElement<dim>> clone() const override;

  void convert_generalized_support_point_values_to_dof_values(
      const std::vector<dealii::Vector<double>> &at_nodes,
      std::vector<double> &values) const override;

  // What an hp::FECollection asks for.
  using Identities = std::vector<std::pair<unsigned int, unsigned int>>;
  Identities hp_vertex_dof_identities(const dealii::FiniteElement<dim> &) const override;
  Identities hp_line_dof_identities(const dealii::FiniteElement<dim> &) const override;
  Identities hp_quad_dof_identities(const dealii::FiniteElement<dim> &,
                                    unsigned int) const override;
  dealii::FiniteElementDomination::Domination
  compare_for_domination(const dealii::FiniteElement<dim> &, unsigned int) const override;
};
} // namespace infgmres
