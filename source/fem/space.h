#pragma once

#include "fem/curved_mapping.h"
#include "fem/error_estimator.h"
#include "fem/hanging_nodes.h"
#include "fem/layers.h"
#include "formula/context.h"

#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/dofs/dof_handler.h>

namespace infgmres
{
/// The distributed mesh that the parameters describe, and a finite element space on it.
template <int dim>
class Space
{
public:
  using Cell = typename dealii::DoFHandler<dim>::active_cell_iterator;

  Space(const Parameters &parameters, const Context &context,
        const dealii::FiniteElement<dim> &element);

  /// Refine and coarsen by a mark for each of cells(), and share the cells out anew.
  void adapt(const std::vector<Mark> &marks);

  const Communicator &communicator() const { return ranks; }
  const Domain &domain() const { return parts; }
  const Outline &outline() const { return box; }
  const dealii::DoFHandler<dim> &dofs() const { return dof_handler; }
  const dealii::FiniteElement<dim> &element() const { return dof_handler.get_fe(); }
  const HangingNodes &hanging_nodes() const { return hanging; }

  /// The cells of this rank.
  const std::vector<Cell> &cells() const { return own_cells; }

  /// The mapping for curved cells suits all, but the one for straight cells is faster.
  const CurvedMapping<dim> &mapping(bool for_curved = true) const { return *mappings[for_curved]; }
  bool is_curved(const Cell &cell) const;

  /// The degrees of freedom, followed by @p n_extra unknowns on the last rank.
  Epetra_Map rows(int n_extra = 0) const;

private:
  void distribute();

  Communicator ranks;
  Setting cycles;
  std::unique_ptr<dealii::Triangulation<dim>> triangulation;
  Domain parts;
  Outline box;
  bool has_manifolds = false;
  std::array<std::unique_ptr<CurvedMapping<dim>>, 2> mappings;
  std::unique_ptr<dealii::FiniteElement<dim>> finite_element;
  dealii::DoFHandler<dim> dof_handler;
  std::vector<Cell> own_cells;
  HangingNodes hanging;
};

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

// The space as plain arrays, for a system with these rows. All are collective.

template <int dim>
CellMesh cell_mesh_of(const Space<dim> &space, const Epetra_Map &rows);

template <int dim>
Neighborhood neighborhood_of(const Space<dim> &space, const Epetra_Map &rows);

/// A nested dissection that follows the refinement of the mesh, or null if there is too little of
/// it.
template <int dim>
std::shared_ptr<Epetra_Vector> elimination_order_of(const Space<dim> &space,
                                                    const Epetra_Map &rows);
} // namespace infgmres
