#include "mesh/cells/steps.h"
#include "mesh/position.h"

#include <algorithm>

namespace infgmres
{
std::vector<Border> find_borders(const CoarseMesh &mesh)
{
  std::vector<Border> faces;
  for (unsigned int cell = 0; cell < mesh.cells.size(); ++cell)
    for (const UnitCell::Part &face : mesh.cells[cell].unit_cell().faces)
      if (mesh.cells[cell].has(face))
        faces.push_back({mesh.cells[cell].key(face), cell, true, &face});
  std::sort(faces.begin(), faces.end(),
            [](const Border &a, const Border &b) { return a.key < b.key; });

  std::vector<Border> borders;
  for (auto first = faces.begin(), end = first; first != faces.end(); first = end)
  {
    end =
        std::find_if(first, faces.end(), [&](const Border &one) { return one.key != first->key; });
    if (end - first > 2)
      throw InputError("has cells that overlap at " +
                       text_of(mesh.vertices[first->key[0]], mesh.dimension) +
                       ". Mesh each part of the domain once.");
    first->is_outer = end - first == 1;
    if (first->is_outer || mesh.cells[first->cell].material != mesh.cells[first[1].cell].material ||
        mesh.boundary_ids.count(first->key) > 0)
      borders.push_back(*first);
  }
  return borders;
}
} // namespace infgmres
