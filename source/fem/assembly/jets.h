#pragma once

#include "fem/discretization/space.h"

#include <infgmres/fem/functionals.h>

namespace infgmres
{
/**
 * Integrates over cells of high degree by matrix products.
 *
 * An integrand is linear in the value and the gradient of each shape function. So it is enough to
 * ask it about 1 + dim functions for each component, which at every point have just one of those
 * equal to 1 in the unit cell: the jets. With their weighted table D, and the table B of the true
 * shape functions in the unit cell, the matrix of a cell is Bᵀ D B.
 */
template <int dim>
class Jets
{
public:
  /// Whether that is less work than to ask about each pair of shape functions.
  static bool pay_for(const CellKind<dim> &kind);

  /// For the components of the @p scope, at the points of the @p rule.
  Jets(const CellKind<dim> &kind, const internal::Scope &scope,
       const dealii::Quadrature<dim> &rule);

  /// It has the jets for its shape functions.
  const CellKind<dim> &kind() const { return stand_in; }
  const std::vector<unsigned int> &shapes() const { return used; }

  /// From D, which has a value for each jet, or each pair of jets, and each point, to the entries
  /// for the true shape functions of the scope.
  std::vector<double> to_vector(const std::vector<double> &table) const;
  std::vector<double> to_matrix(const std::vector<double> &table) const;

private:
  struct Component
  {
    /// Of each of its shape functions among those of the scope.
    std::vector<std::size_t> places;
    /// Of each of its jets among those that are used.
    std::array<std::size_t, dim + 1> jets;
    /// For each jet, point and shape function.
    std::vector<double> table;
  };

  void add_block(const Component &row, const Component &column, const std::vector<double> &table,
                 std::vector<double> &matrix) const;

  CellKind<dim> stand_in;
  std::vector<unsigned int> used;
  std::vector<Component> components;
  std::size_t n_shapes = 0;
  mutable std::vector<double> products;
  mutable std::vector<double> block;
};

/// Whether the jets give what the @p kernel itself gives, at a point of this @p cell. They do not
/// if it looks at more than values and gradients, such as the index of a shape function.
template <int dim>
bool suits_jets(const Space<dim> &space, const typename Space<dim>::Cell &cell,
                const internal::Scope &scope, const internal::Kernel<dim> &kernel,
                bool is_bilinear);
} // namespace infgmres
