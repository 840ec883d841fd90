#pragma once

#include "fem/discretization/distributed_mesh.h"
#include "fem/discretization/elements.h"

#include <infgmres/fem/discretization.h>

#include <deal.II/fe/fe_values.h>

#include <Epetra_Map.h>
#include <Epetra_Vector.h>

namespace infgmres
{
/// The finite element space on the mesh that the parameters describe: the Discretization, with what
/// only the program needs.
template <int dim>
class Space final : public Discretization<dim>
{
public:
  using typename Discretization<dim>::Cell;
  using typename Discretization<dim>::GhostedVector;

  /// With the @p element, the @p names and the @p slits that a model gives. Collective.
  Space(const Parameters &parameters, const Context &context,
        const dealii::FiniteElement<dim> &element, std::vector<std::string> names,
        const std::vector<Setting> &slits = {});

  /// Refine and coarsen by a mark for each of cells(), and share the cells out anew.
  void adapt(const std::vector<Mark> &marks);

  const Communicator &communicator() const { return ranks; }
  const DistributedMesh<dim> &mesh() const { return own_mesh; }

  /// The degrees of freedom, followed by @p n_extra unknowns on the last rank.
  Epetra_Map rows(int n_extra = 0) const;

  /// For the components whose unknowns are not their values, the value of a unit of them.
  void set_units(std::map<unsigned int, double> by_component) { units = std::move(by_component); }

  /// That for each unknown of this rank, or nothing if all are 1.
  std::vector<double> own_units() const;

  /// The weight of a quadrature point, with the circle that it stands for about an axis.
  double measure(const dealii::FEValuesBase<dim> &fe, unsigned int q) const
  {
    return is_axisymmetric() ? 2 * M_PI * fe.quadrature_point(q)[0] * fe.JxW(q) : fe.JxW(q);
  }

  const dealii::DoFHandler<dim> &dof_handler() const override { return dofs; }
  const dealii::Mapping<dim> &mapping() const override { return own_mesh.mapping(true); }
  const dealii::AffineConstraints<double> &constraints() const override { return hanging; }
  const dealii::Quadrature<dim> &quadrature() const override { return cell_rule; }
  const dealii::Quadrature<dim - 1> &face_quadrature() const override { return face_rule; }
  const std::vector<Cell> &cells() const override { return own_cells; }
  const Names &regions() const override { return own_mesh.domain().regions; }
  const Names &boundaries() const override { return own_mesh.domain().boundaries; }
  const Names &inner_faces() const override { return own_mesh.domain().inner_faces; }
  bool is_axisymmetric() const override { return own_mesh.outline().is_axisymmetric; }
  const std::vector<std::string> &field_names() const override { return names; }
  std::array<GhostedVector, 2> ghosted(const Epetra_MultiVector &x) const override;

private:
  void distribute();

  Communicator ranks;
  DistributedMesh<dim> own_mesh;
  std::unique_ptr<dealii::FiniteElement<dim>> finite_element;
  std::vector<std::string> names;
  dealii::Quadrature<dim> cell_rule;
  dealii::Quadrature<dim - 1> face_rule;
  dealii::DoFHandler<dim> dofs;
  std::vector<Cell> own_cells;
  dealii::AffineConstraints<double> hanging;
  std::map<unsigned int, double> units;
};

/// A nested dissection that follows the refinement of the mesh, or null if there is too little of
/// it. Collective.
template <int dim>
std::shared_ptr<Epetra_Vector> elimination_order_of(const Space<dim> &space,
                                                    const Epetra_Map &rows);
} // namespace infgmres
