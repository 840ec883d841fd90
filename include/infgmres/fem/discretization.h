#pragma once

#include <infgmres/mesh/names.h>

#include <deal.II/base/quadrature.h>
#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/mapping.h>
#include <deal.II/hp/q_collection.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/la_parallel_vector.h>

class Epetra_MultiVector;

namespace infgmres
{
/**
 * The distributed mesh of a run and the finite element space on it, as deal.II's objects. Code that
 * takes its mapping and quadrature from here works on cells of any shape.
 *
 * If the cells have several shapes, take `cell->get_fe()` and the functions that end in _of(). The
 * others then throw an InputError. If they have several degrees, the element is of the highest.
 */
template <int dim>
class Discretization
{
public:
  using Cell = typename dealii::DoFHandler<dim>::active_cell_iterator;
  using GhostedVector = dealii::LinearAlgebra::distributed::Vector<double>;

  virtual ~Discretization() = default;

  /// Its cells are straight. The mapping bends them.
  const dealii::Triangulation<dim> &triangulation() const
  {
    return dof_handler().get_triangulation();
  }
  const dealii::FiniteElement<dim> &element() const { return dof_handler().get_fe(); }
  virtual const dealii::DoFHandler<dim> &dof_handler() const = 0;
  virtual const dealii::Mapping<dim> &mapping() const = 0;

  /// Those of the hanging nodes.
  virtual const dealii::AffineConstraints<double> &constraints() const = 0;

  /// The rules that the terms are assembled with.
  virtual const dealii::Quadrature<dim> &quadrature() const = 0;
  virtual const dealii::Quadrature<dim - 1> &face_quadrature() const = 0;

  /// The cells of this rank.
  virtual const std::vector<Cell> &cells() const = 0;

  /// The material ids and the boundary ids for which the user's names stand.
  virtual const Names &regions() const = 0;
  virtual const Names &boundaries() const = 0;
  virtual const Names &inner_faces() const = 0;

  /// The sheets that Pde::sheets() names. Each counts as a region, with an id that no cell has.
  virtual Names sheets() const { return {}; }

  /// Whether the mesh is the half plane of a body of revolution, with x as its radius. All
  /// integrals of a WeakForm and of Functionals then have the weight 2π x.
  virtual bool is_axisymmetric() const = 0;

  /// For each component, the name of its field. A vector field has one name @p dim times.
  virtual const std::vector<std::string> &field_names() const = 0;

  /// The real and the imaginary part of a solution @p x, with the hanging nodes filled in and with
  /// ghost entries, as FEValues, VectorTools and DataOut take them. Collective. They are numbered
  /// as x is only if all fields live everywhere: on cubes without a mesh tolerance, and on
  /// simplices up to degree 2.
  virtual std::array<GhostedVector, 2> ghosted(const Epetra_MultiVector &x) const = 0;

  virtual const dealii::Mapping<dim> &mapping_of(const Cell & /*cell*/) const { return mapping(); }
  virtual const dealii::Quadrature<dim> &quadrature_of(const Cell & /*cell*/) const
  {
    return quadrature();
  }
  /// For the constructor of FEFaceValues. The faces of a prism or a pyramid differ in their rules.
  virtual dealii::hp::QCollection<dim - 1> face_quadratures_of(const Cell & /*cell*/) const
  {
    return dealii::hp::QCollection<dim - 1>(face_quadrature());
  }
};
} // namespace infgmres
