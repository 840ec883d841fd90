#pragma once

#include "fem/coefficients/named_lists.h"
#include "fem/discretization/space.h"

namespace infgmres
{
/// The names of the boundaries, the inner faces and the edges. A name that has faces of cells means
/// those, and on a sheet without cells a number means edges, as it does in 2D.
template <int dim>
Names boundary_and_edge_names(const Space<dim> &space)
{
  Names names = with_inner_faces(space.boundaries(), space.inner_faces());
  const auto is_loose = [&](unsigned int id)
  { return id < first_inner_face_id && space.mesh().outline().regions.at(id) == Ids{carrier_id}; };
  for (const auto &[name, ids] : space.mesh().edges().names())
  {
    Ids &own = names[name];
    if (parse_number(name) && std::all_of(own.begin(), own.end(), is_loose))
      own.clear();
    if (own.empty() || (!parse_number(name) && !space.sheet_list().empty()))
      own.insert(ids.begin(), ids.end());
  }
  if (space.sheet_list().rims.count(first_edge_id) > 0)
    names["unnamed rims"] = {first_edge_id};
  return names;
}
} // namespace infgmres
