#pragma once

#include "fem/assembly/sites.h"

#include <infgmres/fem/laws.h>

namespace infgmres
{
const UnitElement &unit_element(const LagrangeCell &polynomials);

/// The cells and the sheets of one field, as its laws see them.
template <int dim>
class LocalCells
{
public:
  using Site = typename Sites<dim>::Site;

  /// The values at the nodes of a site, component after component, from its unknowns.
  struct Unknowns
  {
    std::vector<int> numbers;
    /// A column for each unknown. It is empty if they are those values.
    PointTable combination{};
  };

  LocalCells(const Space<dim> &space, const Scope &scope);

  /// With the extra ones on a sheet.
  unsigned int n_components(const Site &site) const;

  LocalCell operator()(const Site &site) const;
  Unknowns unknowns(const Site &site) const;

private:
  const Space<dim> &space;
  unsigned int first;
  unsigned int count;
  /// For each kind of cell: its polynomials, and the shape function of each component and node.
  std::vector<const LagrangeCell *> polynomials;
  std::vector<std::vector<unsigned int>> shapes;
};
} // namespace infgmres
