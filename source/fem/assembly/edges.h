#pragma once

#include "fem/assembly/sites.h"

namespace infgmres
{
/// An edge of a cell or of a sheet. In 2D it is a point.
template <int dim>
struct EdgeSite
{
  /// Where a share @p t of the way along it is, in the unit cell.
  Position unit_at(double t) const
  {
    const std::vector<Position> &corners = UnitCell::of(shape_of(site.cell)).corners;
    return (1 - t) * corners[ends[0]] + t * corners[ends[1]];
  }

  /// A quadrature along it, by length: the points in the unit cell, and their weights.
  dealii::Quadrature<dim> rule(const Space<dim> &space) const;

  typename Sites<dim>::Site site;
  /// Corners of the cell.
  std::array<unsigned int, 2> ends;
  Ids labels;
};

/// Those with one of the @p labels in the regions of the @p scope, for each cell and each face of a
/// sheet that this rank sees.
template <int dim>
std::vector<EdgeSite<dim>> edges_with(const Space<dim> &space, const Ids &labels,
                                      const Scope &scope);

/// This rank's share of the points for an integral along them.
template <int dim>
Sites<dim> points_along(const Space<dim> &space, const Ids &labels, const Scope &scope);
} // namespace infgmres
