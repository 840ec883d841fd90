#pragma once

#include "fem/discretization/confinement.h"
#include "fem/discretization/elements.h"
#include "fem/discretization/numbering.h"
#include "fem/discretization/sheets.h"

#include <infgmres/fem/discretization.h>

#include <deal.II/fe/fe_values.h>

#include <Epetra_Map.h>
#include <Epetra_Vector.h>

#include <deque>

namespace infgmres
{
/// What the cells of one shape and one degree share.
template <int dim>
struct CellKind
{
  Shape shape;
  /// The one that the model was asked for. Its components may have others.
  unsigned int degree;
  std::unique_ptr<dealii::FiniteElement<dim>> element;
  LocalBasis shapes;
  dealii::Quadrature<dim> rule;
  dealii::hp::QCollection<dim - 1> face_rules;
};

/**
 * The finite element space on the mesh that the parameters describe: the Discretization, with what
 * only the program needs. All functions that change it are collective.
 *
 * The program takes the unknowns of a cell from here, since those of dof_handler() need not be
 * joined between cells.
 */
template <int dim>
class Space final : public Discretization<dim>
{
public:
  using typename Discretization<dim>::Cell;
  using typename Discretization<dim>::GhostedVector;

  /// With the @p elements and the @p names that a model gives, and one @p degree for all cells.
  Space(const Parameters &parameters, const Context &context, ElementOfDegree<dim> elements,
        unsigned int degree, std::vector<std::string> names, const MeshWishes &wishes);

  /// Refine and coarsen by a mark for each of cells(), and share the cells out anew.
  void adapt(const std::vector<Mark> &marks);

  /// With a mesh tolerance: let @p work change the mesh, and return a degree for each of its cells.
  /// Elements other than Lagrange's get the highest everywhere.
  void change(const std::function<std::vector<unsigned int>(DistributedMesh<dim> &)> &work);

  const Communicator &communicator() const { return ranks; }
  const DistributedMesh<dim> &mesh() const { return own_mesh; }

  /// They are the same on all ranks.
  const std::deque<CellKind<dim>> &kinds() const { return all_kinds; }
  std::size_t kind_number(const Cell &cell) const
  {
    return numbering ? kind_numbers[cell->active_cell_index()] : 0;
  }
  const CellKind<dim> &kind(const Cell &cell) const { return all_kinds[kind_number(cell)]; }

  /// The functions of a cell, and the unknown of each, or -1 where its field does not live. There
  /// are fewer than its kind has shapes if a neighbor has a lower degree.
  const LocalBasis &basis(const Cell &cell) const
  {
    return numbering ? numbering->basis(cell->active_cell_index()) : all_kinds[0].shapes;
  }
  std::vector<int> unknowns(const Cell &cell) const;
  bool has_several_degrees() const { return all_kinds.size() > own_mesh.shapes().size(); }

  /// Keep only the unknowns that live somewhere, now and after any change of the mesh.
  void confine(Homes homes);
  const Homes &homes() const { return field_homes; }
  bool has_extras(int unknown) const { return confinement && confinement->has_extras(unknown); }

  /// constraints(), in the numbers of the unknowns.
  const dealii::AffineConstraints<double> &hanging_nodes() const
  {
    return confinement ? confinement->hanging : hanging;
  }

  const Sheets<dim> &sheet_list() const { return own_sheets; }

  /// Those of a @p component at the nodes of a sheet's face, in the order of its Lagrange
  /// polynomials.
  std::vector<int> unknowns(const SheetFace<dim> &sheet, unsigned int component) const;

  /// Interpolated at this @p degree.
  CellGeometry geometry(const SheetFace<dim> &sheet, unsigned int degree) const;

  /// cells(), and then the cell of each of this rank's faces of sheets.
  std::vector<Cell> hosts() const;

  /// Those of the regions and of the sheets.
  Names regions_and_sheets() const;

  Forecast forecast() const;
  int n_unknowns() const;
  int n_own_unknowns() const;

  /// The unknowns, followed by @p n_extra on the last rank.
  Epetra_Map rows(int n_extra = 0) const;

  /// For the components whose unknowns are not their values, the value of a unit of them.
  void set_units(std::map<unsigned int, double> by_component) { units = std::move(by_component); }
  double unit_of(unsigned int component) const
  {
    return units.count(component) > 0 ? units.at(component) : 1;
  }

  /// The component of each unknown of this rank. The extra ones on sheets follow the element's.
  std::vector<unsigned int> own_components() const;

  /// The unit of each, or nothing if all are 1.
  std::vector<double> own_units() const;

  /// The weight of a quadrature point, with the circle that it stands for about an axis.
  double measure(const dealii::FEValuesBase<dim> &fe, unsigned int q) const
  {
    return is_axisymmetric() ? 2 * M_PI * fe.quadrature_point(q)[0] * fe.JxW(q) : fe.JxW(q);
  }

  const dealii::DoFHandler<dim> &dof_handler() const override { return *dofs; }
  const dealii::Mapping<dim> &mapping() const override;
  const dealii::AffineConstraints<double> &constraints() const override { return hanging; }
  const dealii::Quadrature<dim> &quadrature() const override { return only_kind().rule; }
  const dealii::Quadrature<dim - 1> &face_quadrature() const override;
  const std::vector<Cell> &cells() const override { return own_cells; }
  const Names &regions() const override { return own_mesh.domain().regions; }
  const Names &boundaries() const override { return own_mesh.domain().boundaries; }
  const Names &inner_faces() const override { return own_mesh.domain().inner_faces; }
  Names sheets() const override { return own_sheets.names; }
  bool is_axisymmetric() const override { return own_mesh.outline().is_axisymmetric; }
  const std::vector<std::string> &field_names() const override { return names; }
  std::array<GhostedVector, 2> ghosted(const Epetra_MultiVector &x) const override;
  const dealii::Mapping<dim> &mapping_of(const Cell &cell) const override;
  const dealii::Quadrature<dim> &quadrature_of(const Cell &cell) const override;
  dealii::hp::QCollection<dim - 1> face_quadratures_of(const Cell &cell) const override;

private:
  void set_degrees(std::vector<unsigned int> by_cell);
  std::size_t find_kind(Shape shape, unsigned int degree);
  const CellKind<dim> &only_kind() const;
  void distribute();
  void renumber();
  void number_cells(std::vector<unsigned int> by_cell);
  void interpolate(const Epetra_MultiVector &x, std::array<GhostedVector, 2> &parts) const;

  Communicator ranks;
  Setting model;
  ElementOfDegree<dim> elements;
  DistributedMesh<dim> own_mesh;
  Sheets<dim> own_sheets;
  std::vector<std::string> names;

  /// First comes that of the highest degree for each shape, as dof_handler() has it.
  std::deque<CellKind<dim>> all_kinds;
  std::vector<std::size_t> kind_numbers;
  std::optional<Numbering> numbering;

  std::optional<dealii::DoFHandler<dim>> dofs;
  std::vector<Cell> own_cells;
  dealii::AffineConstraints<double> hanging;
  Homes field_homes;
  std::optional<Confinement> confinement;
  std::map<unsigned int, double> units;
};

/// For each component of a nodal @p kind and each node of its Lagrange polynomials, the shape
/// function.
template <int dim>
std::vector<std::vector<unsigned int>> shapes_at_nodes(const CellKind<dim> &kind);

/// A nested dissection that follows the refinement of the mesh, or null if there is too little of
/// it. Collective.
template <int dim>
std::shared_ptr<Epetra_Vector> elimination_order_of(const Space<dim> &space,
                                                    const Epetra_Map &rows);
} // namespace infgmres
