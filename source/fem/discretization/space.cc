#include "fem/discretization/space.h"

#include "algebra/vectors/maps.h"
#include "fem/output/fields.h"

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_tools.h>

namespace infgmres
{
namespace
{
/// It is exact for a product of two shape functions and a linear coefficient.
template <int dim>
dealii::Quadrature<dim> gauss_rule(unsigned int degree, bool is_simplex)
{
  if constexpr (dim > 1)
    if (is_simplex)
      return dealii::QWitherdenVincentSimplex<dim>(degree + 1);
  return dealii::QGauss<dim>(degree + 1);
}
} // namespace

template <int dim>
Space<dim>::Space(const Parameters &parameters, const Context &context,
                  const dealii::FiniteElement<dim> &element, std::vector<std::string> names,
                  const std::vector<Setting> &slits)
    : ranks(context.communicator), own_mesh(parameters, context, element, slits),
      finite_element(own_mesh.is_simplex() ? for_simplices(element) : element.clone()),
      names(parameters.section("Model")["Model name"].blame(
          [&] { return checked_field_names(std::move(names), element.n_components(), dim); })),
      cell_rule(gauss_rule<dim>(element.degree, own_mesh.is_simplex())),
      face_rule(gauss_rule<dim - 1>(element.degree, own_mesh.is_simplex()))
{
  distribute();
  check_continuity(*this, parameters.section("Model")["Model name"]);
}

template <int dim>
void Space<dim>::distribute()
{
  dofs.reinit(own_mesh.triangulation());
  dofs.distribute_dofs(*finite_element);
  own_cells.clear();
  const int finest_level = static_cast<int>(own_mesh.triangulation().n_global_levels()) - 1;
  bool is_uniform = true;
  for (const Cell &cell : dofs.active_cell_iterators())
    if (cell->is_locally_owned())
      is_uniform = own_cells.emplace_back(cell)->level() == finest_level && is_uniform;

  hanging.clear();
  if (!ranks.all(is_uniform))
  {
    hanging.reinit(dealii::DoFTools::extract_locally_relevant_dofs(dofs));
    dealii::DoFTools::make_hanging_node_constraints(dofs, hanging);
  }
  hanging.close();
}

template <int dim>
void Space<dim>::adapt(const std::vector<Mark> &marks)
{
  dofs.clear();
  own_mesh.adapt(marks, *finite_element);
  distribute();
}

template <int dim>
Epetra_Map Space<dim>::rows(int n_extra) const
{
  // deal.II numbers the degrees of freedom rank by rank.
  const bool is_last = ranks.rank() == ranks.size() - 1;
  return consecutive_map(static_cast<int>(dofs.n_locally_owned_dofs()) + (is_last ? n_extra : 0),
                         ranks);
}

template <int dim>
std::vector<double> Space<dim>::own_units() const
{
  if (units.empty())
    return {};
  const dealii::IndexSet &owned = dofs.locally_owned_dofs();
  std::vector<double> own(owned.n_elements(), 1);
  std::vector<dealii::types::global_dof_index> indices(finite_element->n_dofs_per_cell());
  for (const Cell &cell : own_cells)
  {
    cell->get_dof_indices(indices);
    for (unsigned int shape = 0; shape < indices.size(); ++shape)
      if (const auto unit = units.find(finite_element->system_to_component_index(shape).first);
          unit != units.end() && owned.is_element(indices[shape]))
        own[owned.index_within_set(indices[shape])] = unit->second;
  }
  return own;
}

template <int dim>
auto Space<dim>::ghosted(const Epetra_MultiVector &x) const -> std::array<GhostedVector, 2>
{
  const std::vector<double> factors = own_units();
  std::array<GhostedVector, 2> parts;
  for (int p = 0; p < 2; ++p)
  {
    parts[p].reinit(dofs.locally_owned_dofs(),
                    dealii::DoFTools::extract_locally_relevant_dofs(dofs), ranks.handle());
    if (p < x.NumVectors())
      std::copy_n(x[p], dofs.n_locally_owned_dofs(), parts[p].begin());
    std::transform(factors.begin(), factors.end(), parts[p].begin(), parts[p].begin(),
                   std::multiplies<>());
    hanging.distribute(parts[p]);
    parts[p].update_ghost_values();
  }
  return parts;
}

template class Space<1>;
template class Space<2>;
template class Space<3>;
} // namespace infgmres
