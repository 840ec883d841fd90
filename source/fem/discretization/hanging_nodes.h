#pragma once

#include <deal.II/lac/affine_constraints.h>

namespace infgmres
{
/**
 * The nodes of a fine cell that lie inside a face of a coarser one, as far as this rank sees them.
 * Their values follow from those of other nodes, which take over their rows and columns.
 */
class HangingNodes
{
public:
  explicit HangingNodes(const dealii::AffineConstraints<double> &constraints)
      : constraints(constraints), has_any(constraints.n_constraints() > 0)
  {
  }

  bool has(int node) const { return has_any && constraints.is_constrained(node); }

  /// Call visit(unknown, weight) for what makes up the value at @p node, which need not hang.
  template <typename Visit>
  void expand(int node, const Visit &visit) const
  {
    if (!has(node))
      return visit(node, 1.0);
    for (const auto &[parent, weight] : *constraints.get_constraint_entries(node))
      visit(static_cast<int>(parent), weight);
  }

private:
  const dealii::AffineConstraints<double> &constraints;
  bool has_any;
};
} // namespace infgmres
