#include "fem/discretization/cell_element.h"

#include <infgmres/base/errors.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/lac/vector.h>

namespace infgmres
{
namespace
{
template <int dim>
class CellPolynomials : public dealii::ScalarPolynomialsBase<dim>
{
public:
  using Point = dealii::Point<dim>;
  template <int rank>
  using Tensor = dealii::Tensor<rank, dim>;

  CellPolynomials(unsigned int degree, unsigned int count,
                  typename CellElement<dim>::Functions functions)
      : dealii::ScalarPolynomialsBase<dim>(degree, count), functions(std::move(functions))
  {
  }

  void evaluate(const Point &x, std::vector<double> &values, std::vector<Tensor<1>> &first,
                std::vector<Tensor<2>> &second, std::vector<Tensor<3>> &third,
                std::vector<Tensor<4>> &fourth) const override
  {
    if (!third.empty() || !fourth.empty())
      refuse();
    if (!values.empty())
      values = functions(to_position(x), {});
    if (!first.empty())
      first = gradients(x);
    if (!second.empty())
      second = hessians(x);
  }

  double compute_value(unsigned int i, const Point &x) const override
  {
    return functions(to_position(x), {})[i];
  }
  Tensor<1> compute_grad(unsigned int i, const Point &x) const override { return gradients(x)[i]; }
  Tensor<2> compute_grad_grad(unsigned int i, const Point &x) const override
  {
    return hessians(x)[i];
  }
  Tensor<1> compute_1st_derivative(unsigned int i, const Point &x) const override
  {
    return gradients(x)[i];
  }
  Tensor<2> compute_2nd_derivative(unsigned int i, const Point &x) const override
  {
    return hessians(x)[i];
  }
  Tensor<3> compute_3rd_derivative(unsigned int, const Point &) const override { refuse(); }
  Tensor<4> compute_4th_derivative(unsigned int, const Point &) const override { refuse(); }

  std::string name() const override { return "CellPolynomials"; }
  std::unique_ptr<dealii::ScalarPolynomialsBase<dim>> clone() const override
  {
    return std::make_unique<CellPolynomials>(*this);
  }

private:
  [[noreturn]] static void refuse()
  {
    throw InputError("these elements have no third derivatives. Set 'Cells = cut', and no 'Mesh "
                     "tolerance'.");
  }

  std::vector<Tensor<1>> gradients(const Point &x) const
  {
    std::vector<Tensor<1>> all(this->n());
    for (unsigned int d = 0; d < dim; ++d)
    {
      const std::vector<double> slopes = functions(to_position(x), d);
      for (std::size_t i = 0; i < all.size(); ++i)
        all[i][d] = slopes[i];
    }
    return all;
  }

  /// By central differences, to about eight digits.
  std::vector<Tensor<2>> hessians(const Point &x) const
  {
    constexpr double step = 1e-5;
    std::vector<Tensor<2>> all(this->n());
    for (unsigned int d = 0; d < dim; ++d)
    {
      const std::vector<Tensor<1>> ahead = gradients(x + step * Point::unit_vector(d));
      const std::vector<Tensor<1>> behind = gradients(x + -step * Point::unit_vector(d));
      for (std::size_t i = 0; i < all.size(); ++i)
        all[i][d] = (ahead[i] - behind[i]) / (2 * step);
    }
    return all;
  }

  typename CellElement<dim>::Functions functions;
};

template <int dim>
dealii::FiniteElementData<dim> inner_unknowns(Shape shape, unsigned int degree, unsigned int count)
{
  std::vector<unsigned int> by_dimension(dim + 1);
  by_dimension[dim] = count;
  return {by_dimension,
          dealii::ReferenceCell::n_vertices_to_type(dim, UnitCell::of(shape).corners.size()), 1,
          degree, dealii::FiniteElementData<dim>::L2};
}
} // namespace

std::vector<double> lobatto_nodes(unsigned int degree)
{
  std::vector<double> nodes;
  const dealii::QGaussLobatto<1> rule(std::max(degree, 1U) + 1);
  for (const dealii::Point<1> &point : rule.get_points())
    nodes.push_back(point[0]);
  return nodes;
}

const LagrangeCell &lobatto_cell(Shape shape, unsigned int degree)
{
  thread_local std::map<std::pair<Shape, unsigned int>, const LagrangeCell *> known;
  const LagrangeCell *&cell = known[{shape, degree}];
  if (cell == nullptr)
    cell = &LagrangeCell::of(shape, lobatto_nodes(degree));
  return *cell;
}

template <int dim>
CellElement<dim>::CellElement(Shape shape, unsigned int degree, const std::vector<Position> &nodes,
                              const Functions &functions)
    : dealii::FE_Poly<dim>(CellPolynomials<dim>(degree, nodes.size(), functions),
                           inner_unknowns<dim>(shape, degree, nodes.size()),
                           std::vector(nodes.size(), false),
                           std::vector(nodes.size(), dealii::ComponentMask(1, true)))
{
  for (const Position &node : nodes)
    this->unit_support_points.push_back(to_point<dim>(node));
}

template <int dim>
CellElement<dim>::CellElement(const LagrangeCell &cell)
    : CellElement(cell.unit_cell().shape, cell.degree(), cell.points(),
                  [&cell](const Position &unit, std::optional<unsigned int> along)
                  { return cell.values(unit, along); })
{
}

template <int dim>
std::string CellElement<dim>::get_name() const
{
  return "CellElement<" + this->reference_cell().to_string() + ">(" + std::to_string(this->degree) +
         ")";
}

template <int dim>
std::unique_ptr<dealii::FiniteElement<dim>> CellElement<dim>::clone() const
{
  return std::make_unique<CellElement>(*this);
}

template <int dim>
void CellElement<dim>::convert_generalized_support_point_values_to_dof_values(
    const std::vector<dealii::Vector<double>> &at_nodes, std::vector<double> &values) const
{
  std::transform(at_nodes.begin(), at_nodes.end(), values.begin(),
                 [](const dealii::Vector<double> &one) { return one[0]; });
}

template <int dim>
auto CellElement<dim>::hp_vertex_dof_identities(const dealii::FiniteElement<dim> &) const
    -> Identities
{
  return {};
}

template <int dim>
auto CellElement<dim>::hp_line_dof_identities(const dealii::FiniteElement<dim> &) const
    -> Identities
{
  return {};
}

template <int dim>
auto CellElement<dim>::hp_quad_dof_identities(const dealii::FiniteElement<dim> &,
                                              unsigned int) const -> Identities
{
  return {};
}

template <int dim>
dealii::FiniteElementDomination::Domination
CellElement<dim>::compare_for_domination(const dealii::FiniteElement<dim> &, unsigned int) const
{
  return dealii::FiniteElementDomination::no_requirements;
}

template class CellElement<1>;
template class CellElement<2>;
template class CellElement<3>;
} // namespace infgmres
