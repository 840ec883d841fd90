#pragma once

#include "fem/discretization/curved_mapping.h"
#include "fem/discretization/outline.h"
#include "mesh/coarse_mesh.h"

// What the coarse mesh shows of the domain.
namespace infgmres
{
/// Drop the names of what is not there, such as groups of inner faces, and name the rest by its id.
inline void drop_unused_names(Names &names, const Ids &used)
{
  Names kept;
  Ids nameless = used;
  for (const auto &[name, ids] : names)
    for (const unsigned int id : ids)
      if (used.count(id) > 0)
      {
        kept[name].insert(id);
        nameless.erase(id);
      }
  for (const unsigned int id : nameless)
    kept[std::to_string(id)].insert(id);
  names = kept;
}

template <int dim, typename Face>
int side_of(const Face &face, const Outline &outline)
{
  for (int side = 0; side < 2 * dim; ++side)
  {
    const int d = side / 2;
    double distance = 0;
    for (unsigned int v = 0; v < (dim == 1 ? 1 : face->n_vertices()); ++v)
      distance += std::abs(face->vertex(v)[d] - (side % 2 == 0 ? outline.low : outline.high)[d]);
    if (distance < 1e-8 * (outline.high[d] - outline.low[d]))
      return side;
  }
  return Outline::nowhere;
}

/// Find the outline of the whole coarse mesh, and make the names of @p domain fit it.
template <int dim>
Outline survey(const dealii::Triangulation<dim> &triangulation, Domain &domain)
{
  Outline outline;
  Bounds bounds;
  for (const auto &cell : triangulation.cell_iterators_on_level(0))
    for (const unsigned int face : cell->face_indices())
      if (cell->at_boundary(face) && cell->face(face)->boundary_id() != carrier_id)
        for (const unsigned int corner : UnitCell::of(shape_of(cell)).faces[face].corners)
          bounds.add(to_position(cell->vertex(corner)));
  outline.low = bounds.low;
  outline.high = bounds.high;

  Ids regions;
  Ids boundaries;
  const Ids slits = all_ids(domain.inner_faces);
  for (const auto &cell : triangulation.cell_iterators_on_level(0))
  {
    regions.insert(cell->material_id());
    for (const auto &face : cell->face_iterators())
      if (face->at_boundary() && face->boundary_id() != carrier_id &&
          slits.count(face->boundary_id()) == 0)
      {
        boundaries.insert(face->boundary_id());
        outline.regions[face->boundary_id()].insert(cell->material_id());
        outline.sides[face->boundary_id()].insert(side_of<dim>(face, outline));
      }
  }
  regions.erase(carrier_id);
  drop_unused_names(domain.regions, regions);
  drop_unused_names(domain.boundaries, boundaries);
  return outline;
}
} // namespace infgmres
