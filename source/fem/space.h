#pragma once

#include "base/parameters.h"
#include "fem/boundaries.h"
#include "fem/cell_mesh.h"
#include "formula/context.h"

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe.h>
#include <deal.II/fe/mapping_q.h>

#include <Epetra_Map.h>

namespace infgmres
{
/// The distributed mesh that the parameters describe, and a finite element space on it.
template <int dim>
class Space
{
public:
  Space(const Parameters &parameters, const Context &context,
        const dealii::FiniteElement<dim> &element);

  const Communicator &communicator() const { return ranks; }
  const BoundaryNames &boundary_names() const { return names; }
  const dealii::Mapping<dim> &mapping() const { return cell_mapping; }
  const dealii::DoFHandler<dim> &dofs() const { return dof_handler; }
  const dealii::FiniteElement<dim> &element() const { return dof_handler.get_fe(); }

  /// The degrees of freedom, followed by @p n_extra unknowns on the last rank.
  Epetra_Map rows(int n_extra = 0) const;

  CellMesh cell_mesh() const;

  /// The cells of this rank.
  const std::vector<typename dealii::DoFHandler<dim>::active_cell_iterator> &cells() const
  {
    return own_cells;
  }

private:
  Communicator ranks;
  std::unique_ptr<dealii::Triangulation<dim>> triangulation;
  BoundaryNames names;
  dealii::MappingQ<dim> cell_mapping{1};
  dealii::DoFHandler<dim> dof_handler;
  std::vector<typename dealii::DoFHandler<dim>::active_cell_iterator> own_cells;
};

template <int dim>
Position to_position(const dealii::Point<dim> &point)
{
  Position position{};
  for (int d = 0; d < dim; ++d)
    position[d] = point[d];
  return position;
}

/// The shape functions of @p element that do not vanish on @p face.
template <int dim>
std::vector<unsigned int> shapes_on_face(const dealii::FiniteElement<dim> &element,
                                         unsigned int face)
{
  std::vector<unsigned int> shapes;
  for (unsigned int i = 0; i < element.n_dofs_per_cell(); ++i)
    if (element.has_support_on_face(i, face))
      shapes.push_back(i);
  return shapes;
}

/// The degree that the user asks for.
unsigned int polynomial_degree(const Parameters &parameters, const Context &context, int dimension);
} // namespace infgmres
