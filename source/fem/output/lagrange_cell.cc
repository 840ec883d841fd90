#include "fem/output/lagrange_cell.h"

#include "fem/discretization/curved_mapping.h"

#include <deal.II/base/polynomials_barycentric.h>
#include <deal.II/base/tensor_product_polynomials.h>

namespace infgmres
{
std::vector<Position> grid_points(const std::vector<double> &nodes, unsigned int dimension)
{
  std::vector<Position> points(1);
  for (unsigned int d = 0; d < dimension; ++d)
  {
    std::vector<Position> more;
    for (const double node : nodes)
      for (const Position &point : points)
        more.emplace_back(point)[d] = node;
    points = std::move(more);
  }
  return points;
}

LagrangeCell::LagrangeCell(unsigned int dimension, bool is_simplex,
                           const std::vector<double> &nodes)
{
  if (dimension == 1)
    set_up<1>(is_simplex, nodes);
  else if (dimension == 2)
    set_up<2>(is_simplex, nodes);
  else
    set_up<3>(is_simplex, nodes);
}

template <int dim>
void LagrangeCell::set_up(bool is_simplex, const std::vector<double> &nodes)
{
  using namespace dealii;
  std::shared_ptr<const ScalarPolynomialsBase<dim>> basis;
  if (is_simplex)
  {
    const FE_SimplexP<dim> element(nodes.size() - 1);
    basis = element.get_poly_space().clone();
    for (const Point<dim> &point : element.get_unit_support_points())
      unit_points.push_back(to_position(point));
  }
  else
  {
    basis = std::make_shared<TensorProductPolynomials<dim>>(
        Polynomials::generate_complete_Lagrange_basis(
            std::vector<Point<1>>(nodes.begin(), nodes.end())));
    unit_points = grid_points(nodes, dim);
  }

  evaluate = [basis](const Position &unit, std::optional<unsigned int> along)
  {
    std::vector<double> values(basis->n());
    for (unsigned int k = 0; k < values.size(); ++k)
      values[k] = along ? basis->compute_grad(k, to_point<dim>(unit))[*along]
                        : basis->compute_value(k, to_point<dim>(unit));
    return values;
  };
}
} // namespace infgmres
