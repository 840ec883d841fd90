#include "fem/discretization/elements.h"

#include "algebra/vectors/hash.h"
#include "base/communicator.h"
#include "fem/discretization/cell_element.h"
#include "fem/discretization/fem_parameters.h"

#include <infgmres/fem/discretization.h>

#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/fe_values.h>

namespace infgmres
{
namespace
{
template <typename Kind, int dim>
bool is_a(const dealii::FiniteElement<dim> &element)
{
  return dynamic_cast<const Kind *>(&element) != nullptr;
}

/// The components of a pseudo-random function at each quadrature point of a face.
template <int dim, typename Cell>
dealii::Table<2, double> random_trace(dealii::FEFaceValues<dim> &fe, const Cell &cell,
                                      unsigned int face)
{
  fe.reinit(cell, face);
  std::vector<dealii::types::global_dof_index> indices(fe.dofs_per_cell);
  cell->get_dof_indices(indices);
  dealii::Table<2, double> values(fe.n_quadrature_points, fe.get_fe().n_components());
  for (unsigned int i = 0; i < fe.dofs_per_cell; ++i)
    for (unsigned int q = 0; q < values.size(0); ++q)
      for (unsigned int c = 0; c < values.size(1); ++c)
        values(q, c) += random_fraction(indices[i]) * fe.shape_value_component(i, q, c);
  return values;
}

/// Whether the values of @p base on the two sides of a face agree as far as it promises.
template <int dim>
bool is_continuous(const BaseElement<dim> &base, const dealii::Table<2, double> &inside,
                   const dealii::Table<2, double> &outside,
                   const std::vector<dealii::Tensor<1, dim>> &normals)
{
  using Data = dealii::FiniteElementData<dim>;
  constexpr double rounding_share = 1e-7;
  double size = 0;
  double worst = 0;
  for (unsigned int q = 0; q < normals.size(); ++q)
  {
    dealii::Tensor<1, dim> jump;
    for (unsigned int c = 0; c < std::min<unsigned int>(base.element->n_components(), dim); ++c)
    {
      jump[c] = inside(q, base.first_component + c) - outside(q, base.first_component + c);
      size = std::max(size, std::abs(inside(q, base.first_component + c)));
    }
    const dealii::Tensor<1, dim> across = (jump * normals[q]) * normals[q];
    if (base.element->conforms(Data::Hdiv))
      worst = std::max(worst, across.norm());
    if (base.element->conforms(Data::Hcurl))
      worst = std::max(worst, (jump - across).norm());
  }
  return worst <= rounding_share * size;
}
} // namespace

template <int dim>
std::vector<BaseElement<dim>> base_elements(const dealii::FiniteElement<dim> &element)
{
  if (!is_a<dealii::FESystem<dim>>(element))
    return {{&element, 0}};
  std::vector<BaseElement<dim>> all;
  for (unsigned int b = 0, first = 0; b < element.n_base_elements(); ++b)
    for (unsigned int copy = 0; copy < element.element_multiplicity(b); ++copy)
    {
      for (const BaseElement<dim> &one : base_elements(element.base_element(b)))
        all.push_back({one.element, first + one.first_component});
      first += element.base_element(b).n_components();
    }
  return all;
}

template <int dim>
bool is_nodal(const dealii::FiniteElement<dim> &element)
{
  const std::vector<BaseElement<dim>> bases = base_elements(element);
  return std::all_of(bases.begin(), bases.end(),
                     [](const BaseElement<dim> &base)
                     {
                       return is_a<dealii::FE_Q<dim>>(*base.element) ||
                              is_a<dealii::FE_SimplexP<dim>>(*base.element) ||
                              is_a<CellElement<dim>>(*base.element);
                     });
}

template <int dim>
std::vector<double> nodes_of(const dealii::FiniteElement<dim> &element)
{
  if (dynamic_cast<const CellElement<dim> *>(&element) != nullptr)
    return lobatto_nodes(element.degree);
  std::vector<double> nodes;
  for (const dealii::Point<dim> &point : element.get_unit_support_points())
    if (const Position x = to_position(point); x[1] == 0 && x[2] == 0)
      nodes.push_back(x[0]);
  std::sort(nodes.begin(), nodes.end());
  return nodes;
}

template <int dim>
LocalBasis shape_functions(const dealii::FiniteElement<dim> &element)
{
  LocalBasis basis;
  for (unsigned int i = 0; i < element.n_dofs_per_cell(); ++i)
  {
    const unsigned int component = element.get_nonzero_components(i).first_selected_component();
    const bool has_node =
        element.is_primitive(i) && element.get_sub_fe(component, 1).has_support_points();
    basis.push_back({component,
                     has_node ? to_position(element.unit_support_point(i)) : Position{},
                     0,
                     {{i, 1}}});
  }
  for (const unsigned int face : element.reference_cell().face_indices())
    for (unsigned int i = 0; i < element.n_dofs_per_face(face); ++i)
      basis[element.face_to_cell_index(i, face)].faces |= 1U << face;
  return basis;
}

template <int dim>
void check_element(const dealii::FiniteElement<dim> &element, bool on_cubes,
                   const Parameters &parameters, const FormulaReader &formulas)
{
  const Parameters &section = parameters.section("Discretization");
  const std::string has = "the model has the element " + element.get_name();
  if (on_cubes && !element.reference_cell().is_hyper_cube())
    parameters.section("Model")["Model name"].fail(
        has + ", and the mesh has no simplices. Give it an FE_Q, which serves on all cells.");
  if (!on_cubes && !is_nodal(element))
    section["Cells"].fail(has + ", and on cells that are no quadrilaterals or hexahedra there are "
                                "only Lagrange elements. Set 'Cells = cut'.");
  if (!on_cubes && element.degree > highest_degree)
    section["Polynomial degree"].fail("triangles, tetrahedra, prisms and pyramids have the degrees "
                                      "1 to 8. Lower it, or set 'Cells = cut'.");

  const Setting &cycles = parameters.section("Mesh refinement")["Adaptive refinement cycles"];
  if (formulas.real(cycles) > 0 && !on_cubes)
    cycles.fail("triangles and tetrahedra can only be refined all at once. Set this to 0 and give "
                "a 'Mesh tolerance', or set 'Cells = cut'.");
  if (formulas.real(cycles) > 0 && !is_nodal(element))
    cycles.fail(has + ", and adaptive refinement needs Lagrange elements. Set this to 0.");
}

template <int dim>
std::unique_ptr<dealii::FiniteElement<dim>> with_bases(const dealii::FiniteElement<dim> &element,
                                                       const ElementOfDegree<dim> &replacement)
{
  if (!is_a<dealii::FESystem<dim>>(element))
    return replacement(element.degree);
  std::vector<std::unique_ptr<dealii::FiniteElement<dim>>> owners;
  std::vector<const dealii::FiniteElement<dim> *> bases;
  std::vector<unsigned int> multiplicities;
  for (unsigned int b = 0; b < element.n_base_elements(); ++b)
  {
    bases.push_back(owners.emplace_back(with_bases(element.base_element(b), replacement)).get());
    multiplicities.push_back(element.element_multiplicity(b));
  }
  return std::make_unique<dealii::FESystem<dim>>(bases, multiplicities);
}

template <int dim>
void check_continuity(const Discretization<dim> &space, const Setting &model)
{
  const dealii::FiniteElement<dim> &element = space.element();
  if (is_nodal(element))
    return;
  const std::vector<BaseElement<dim>> bases = base_elements(element);
  dealii::FEFaceValues<dim> near(space.mapping(), element, space.face_quadrature(),
                                 dealii::update_values | dealii::update_normal_vectors);
  dealii::FEFaceValues<dim> far(space.mapping(), element, space.face_quadrature(),
                                dealii::update_values);
  bool is_right = true;
  for (const auto &cell : space.cells())
    for (const unsigned int face : cell->face_indices())
      if (!cell->at_boundary(face) && cell->neighbor(face) < cell)
      {
        const dealii::Table<2, double> inside = random_trace(near, cell, face);
        const dealii::Table<2, double> outside =
            random_trace(far, cell->neighbor(face), cell->neighbor_of_neighbor(face));
        for (const BaseElement<dim> &base : bases)
          is_right = is_right && is_continuous(base, inside, outside, near.get_normal_vectors());
      }
  if (!Communicator(space.triangulation().get_communicator()).all(is_right))
    model.fail(
        "deal.II gets the element " + element.get_name() +
        " wrong on this mesh, whose cells are not all oriented alike. Use a lower degree, a "
        "box, or another element of its kind: FE_NedelecSZ and FE_RaviartThomas bear the most.");
}

#define INSTANTIATE(dim)                                                                           \
  template std::vector<BaseElement<(dim)>> base_elements(const dealii::FiniteElement<dim> &);      \
  template bool is_nodal(const dealii::FiniteElement<dim> &);                                      \
  template std::vector<double> nodes_of(const dealii::FiniteElement<dim> &);                       \
  template LocalBasis shape_functions(const dealii::FiniteElement<dim> &);                         \
  template void check_element(const dealii::FiniteElement<dim> &, bool, const Parameters &,        \
                              const FormulaReader &);                                              \
  template std::unique_ptr<dealii::FiniteElement<(dim)>> with_bases(                               \
      const dealii::FiniteElement<dim> &, const ElementOfDegree<dim> &);                           \
  template void check_continuity(const Discretization<dim> &, const Setting &);

INSTANTIATE(1)
INSTANTIATE(2)
INSTANTIATE(3)
#undef INSTANTIATE
} // namespace infgmres
