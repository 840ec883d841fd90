#include "fem/assembly/jets.h"

#include <Epetra_BLAS.h>

namespace infgmres
{
namespace
{
template <int dim>
std::unique_ptr<dealii::FiniteElement<dim>> jet_element(Shape shape, unsigned int degree)
{
  return std::make_unique<CellElement<dim>>(shape, degree, std::vector<Position>(dim + 1),
                                            [](const Position &, std::optional<unsigned int> along)
                                            {
                                              std::vector<double> values(dim + 1);
                                              values[along ? *along + 1 : 0] = 1;
                                              return values;
                                            });
}

template <int dim>
std::vector<double> tabulate(const dealii::FiniteElement<dim> &scalar,
                             const dealii::Quadrature<dim> &rule)
{
  const std::size_t n = scalar.n_dofs_per_cell();
  std::vector<double> values(n);
  std::vector<dealii::Tensor<1, dim>> gradients(n);
  std::vector<dealii::Tensor<2, dim>> second;
  std::vector<dealii::Tensor<3, dim>> third;
  std::vector<dealii::Tensor<4, dim>> fourth;
  std::vector<double> table((dim + 1) * rule.size() * n);
  for (unsigned int q = 0; q < rule.size(); ++q)
  {
    dynamic_cast<const dealii::FE_Poly<dim> &>(scalar).get_poly_space().evaluate(
        rule.point(q), values, gradients, second, third, fourth);
    for (unsigned int jet = 0; jet <= dim; ++jet)
      for (std::size_t i = 0; i < n; ++i)
        table[(jet * rule.size() + q) * n + i] = jet == 0 ? values[i] : gradients[i][jet - 1];
  }
  return table;
}
} // namespace

template <int dim>
bool Jets<dim>::pay_for(const CellKind<dim> &kind)
{
  constexpr unsigned int least_ratio = 4;
  return is_nodal(*kind.element) &&
         kind.shapes.size() > least_ratio * (dim + 1) * kind.element->n_components();
}

template <int dim>
Jets<dim>::Jets(const CellKind<dim> &kind, const internal::Scope &scope,
                const dealii::Quadrature<dim> &rule)
    : stand_in{kind.shape,
               kind.degree,
               with_bases<dim>(*kind.element, [&](unsigned int degree)
                               { return jet_element<dim>(kind.shape, degree); }),
               {},
               rule,
               {}}
{
  std::vector<std::size_t> places;
  for (const LocalFunction &shape : kind.shapes)
    places.push_back(scope.has(shape.component) ? n_shapes++ : 0);
  for (const auto &[base, c] : base_elements(*kind.element))
    if (scope.has(c))
    {
      Component &component = components.emplace_back(Component{{}, {}, tabulate(*base, rule)});
      for (unsigned int i = 0; i < base->n_dofs_per_cell(); ++i)
        component.places.push_back(places[kind.element->component_to_system_index(c, i)]);
      for (unsigned int jet = 0; jet <= dim; ++jet)
      {
        component.jets[jet] = used.size();
        used.push_back(stand_in.element->component_to_system_index(c, jet));
      }
    }
}

template <int dim>
std::vector<double> Jets<dim>::to_vector(const std::vector<double> &table) const
{
  const std::size_t n_points = stand_in.rule.size();
  std::vector<double> vector(n_shapes);
  for (const Component &component : components)
  {
    const auto n = static_cast<int>(component.places.size());
    block.assign(n, 0);
    for (std::size_t a = 0; a <= dim; ++a)
      Epetra_BLAS().GEMV('N', n, static_cast<int>(n_points), 1, &component.table[a * n_points * n],
                         n, &table[component.jets[a] * n_points], 1, block.data());
    for (int i = 0; i < n; ++i)
      vector[component.places[i]] = block[i];
  }
  return vector;
}

template <int dim>
std::vector<double> Jets<dim>::to_matrix(const std::vector<double> &table) const
{
  std::vector<double> matrix(n_shapes * n_shapes);
  for (const Component &row : components)
    for (const Component &column : components)
      add_block(row, column, table, matrix);
  return matrix;
}

template <int dim>
void Jets<dim>::add_block(const Component &row, const Component &column,
                          const std::vector<double> &table, std::vector<double> &matrix) const
{
  const auto n_points = static_cast<int>(stand_in.rule.size());
  const auto m = static_cast<int>(row.places.size());
  const auto n = static_cast<int>(column.places.size());
  block.assign(row.places.size() * n, 0);
  for (std::size_t a = 0; a <= dim; ++a)
  {
    products.clear();
    for (std::size_t b = 0; b <= dim; ++b)
    {
      const double *weights = &table[(row.jets[a] * used.size() + column.jets[b]) * n_points];
      if (std::all_of(weights, weights + n_points, [](double weight) { return weight == 0; }))
        continue;
      products.resize(std::size_t(n_points) * n);
      for (std::size_t q = 0; q < std::size_t(n_points); ++q)
        Epetra_BLAS().AXPY(n, weights[q], &column.table[(b * n_points + q) * n], &products[q * n]);
    }
    if (!products.empty())
      Epetra_BLAS().GEMM('N', 'T', n, m, n_points, 1, products.data(), n,
                         &row.table[a * n_points * m], m, 1, block.data(), n);
  }
  const double *entry = block.data();
  for (const std::size_t i : row.places)
    for (const std::size_t j : column.places)
      matrix[i * n_shapes + j] = *entry++;
}

template <int dim>
bool suits_jets(const Space<dim> &space, const typename Space<dim>::Cell &cell,
                const internal::Scope &scope, const internal::Kernel<dim> &kernel, bool is_bilinear)
{
  const CellKind<dim> &kind = space.kind(cell);
  const dealii::Quadrature<dim> point(kind.rule.point(kind.rule.size() / 3));
  const auto table_for =
      [&](const dealii::FiniteElement<dim> &element, const internal::Shapes &used)
  {
    dealii::FEValues<dim> fe(space.mapping_of(cell), element, point,
                             dealii::update_values | dealii::update_gradients |
                                 dealii::update_quadrature_points | dealii::update_JxW_values);
    fe.reinit(typename dealii::Triangulation<dim>::cell_iterator(cell));
    std::vector<double> table((is_bilinear ? used.size() : 1) * used.size());
    for (std::size_t i = 0; i * used.size() < table.size(); ++i)
      kernel(fe, used[i], used, &table[i * used.size()]);
    return table;
  };
  internal::Shapes shapes;
  for (unsigned int i = 0; i < kind.shapes.size(); ++i)
    if (scope.has(kind.shapes[i].component))
      shapes.push_back(i);
  const std::vector<double> expected = table_for(*kind.element, shapes);

  const Jets<dim> jets(kind, scope, point);
  const std::vector<double> table = table_for(*jets.kind().element, jets.shapes());
  const std::vector<double> found = is_bilinear ? jets.to_matrix(table) : jets.to_vector(table);
  double size = 0;
  double difference = 0;
  for (std::size_t k = 0; k < found.size(); ++k)
  {
    size += std::abs(expected[k]);
    difference += std::abs(found[k] - expected[k]);
  }
  return difference <= 1e-10 * size;
}

#define INSTANTIATE(dim)                                                                           \
  template class Jets<dim>;                                                                        \
  template bool suits_jets(const Space<dim> &, const Space<dim>::Cell &, const internal::Scope &,  \
                           const internal::Kernel<dim> &, bool);

INSTANTIATE(1)
INSTANTIATE(2)
INSTANTIATE(3)
#undef INSTANTIATE
} // namespace infgmres
