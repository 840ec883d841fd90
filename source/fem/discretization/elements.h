#pragma once

#include "fem/discretization/local_basis.h"

#include <infgmres/base/parameters.h>
#include <infgmres/formula/formula_reader.h>

#include <deal.II/fe/fe.h>

// What we need to know of a finite element, and which ones go with which mesh.
namespace infgmres
{
template <int dim>
class Discretization;

/// deal.II 9.4 has no higher FE_SimplexP.
constexpr unsigned int highest_degree_of_simplex_p = 2;

/// One copy of a base element that is not a system itself.
template <int dim>
struct BaseElement
{
  const dealii::FiniteElement<dim> *element;
  unsigned int first_component;
};

template <int dim>
std::vector<BaseElement<dim>> base_elements(const dealii::FiniteElement<dim> &element);

/// Whether it is made of continuous Lagrange elements, whose unknowns are values at nodes.
template <int dim>
bool is_nodal(const dealii::FiniteElement<dim> &element);

/// Those that a scalar Lagrange @p element has along an edge.
template <int dim>
std::vector<double> nodes_of(const dealii::FiniteElement<dim> &element);

/// The shape functions of one of deal.II's own elements.
template <int dim>
LocalBasis shape_functions(const dealii::FiniteElement<dim> &element);

/// Throw an InputError if @p element cannot serve on such cells, with the refinement that is asked
/// for.
template <int dim>
void check_element(const dealii::FiniteElement<dim> &element, bool on_cubes,
                   const Parameters &parameters, const FormulaReader &formulas);

template <int dim>
using ElementOfDegree = std::function<std::unique_ptr<dealii::FiniteElement<dim>>(unsigned int)>;

/// With the @p replacement of the same degree in the place of each base element.
template <int dim>
std::unique_ptr<dealii::FiniteElement<dim>> with_bases(const dealii::FiniteElement<dim> &element,
                                                       const ElementOfDegree<dim> &replacement);

/**
 * Throw an InputError about the @p model if a function of this space jumps across a face in a way
 * that its element forbids. deal.II 9.4 lets that happen, without a word, with several edge and
 * face elements on cells that are not oriented alike. Collective.
 */
template <int dim>
void check_continuity(const Discretization<dim> &space, const Setting &model);
} // namespace infgmres
