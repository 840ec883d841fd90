#pragma once

#include "base/spread.h"
#include "fem/discretization/space.h"
#include "fem/output/locations.h"

namespace infgmres
{
/// Refuse a sheet that passes through cells, which would not feel it. Collective.
template <int dim>
void check_loose_sheets(const Space<dim> &space, const FieldMesh &mesh)
{
  constexpr std::size_t n_looked_at = 200;
  std::vector<const SheetFace<dim> *> loose;
  for (const SheetFace<dim> &sheet : space.sheet_list().faces())
    if (sheet.is_loose() && !space.regions().empty())
      loose.push_back(&sheet);
  std::vector<Position> middles;
  for (const SheetFace<dim> *sheet : spread_of(loose, n_looked_at))
    middles.push_back(space.geometry(*sheet, 2).middle());
  const std::vector<Location> found = locate_in_cells(mesh, middles, space.communicator());
  const int first = space.communicator().min(
      static_cast<int>(found.empty() ? middles.size() : found.front().point));
  if (first < static_cast<int>(middles.size()))
    space.sheet_list().list.fail(
        "the shell at " + text_of(middles[first], dim) +
        " lies in or on the cells, but is no face of theirs, so they would not feel it. Mesh them "
        "together, in Gmsh after BooleanFragments.");
}
} // namespace infgmres
