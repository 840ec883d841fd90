// The names that conditions give.

#include "base/text.h"
#include "mesh/cells/steps.h"

#include <algorithm>

namespace infgmres
{
namespace
{
/// A cell or a face, and the place of its id.
struct Nameable
{
  const CoarseMesh::Cell *cell;
  const UnitCell::Part *part;
  unsigned int *id;
};

/// Give the @p ids that are to have this @p name new ones, which keep the names of the old.
void add_name(const std::string &name, const std::vector<unsigned int *> &ids, Names &names)
{
  const unsigned int first_free = *all_ids(names).rbegin() + 1;
  std::map<unsigned int, unsigned int> successors;
  for (unsigned int *id : ids)
    *id = successors.try_emplace(*id, first_free + successors.size()).first->second;
  for (const auto &[old_id, new_id] : successors)
  {
    for (auto &[other, own] : names)
      if (own.count(old_id) > 0)
        own.insert(new_id);
    names[name].insert(new_id);
  }
}

void name_where_true(const std::vector<Condition> &conditions, const std::vector<Nameable> &parts,
                     const std::string &noun, const CoarseMesh &mesh, Names &names)
{
  for (const Condition &condition : conditions)
    for (const auto &[name, ids] : names)
      if (condition.name.is(name))
        condition.name.fail("the mesh file has the name " + quote(name) +
                            " already. Choose another, or use the file's group.");
  for (const Condition &condition : conditions)
  {
    std::vector<std::optional<bool>> verdicts(mesh.vertices.size());
    std::vector<unsigned int *> ids;
    for (const Nameable &one : parts)
      if (std::all_of(one.part->corners.begin(), one.part->corners.end(),
                      [&](unsigned int corner)
                      {
                        const unsigned int v = one.cell->vertices[corner];
                        if (!verdicts[v])
                          verdicts[v] = condition.holds(mesh.vertices[v]);
                        return *verdicts[v];
                      }))
        ids.push_back(one.id);
    if (ids.empty())
      condition.text.fail(quote(condition.text.text()) + " holds at all corners of no " + noun +
                          ", so " + quote(condition.name.text()) +
                          " names nothing. Its coordinates are those after 'Scale'. Leave a margin "
                          "for rounding, as in 'x < 1e-6'.");
    const auto first =
        std::find_if(conditions.begin(), conditions.end(),
                     [&](const Condition &other) { return other.name.is(condition.name.text()); });
    add_name(first->name.text(), ids, names);
  }
}

/// Take from the @p names those ids that nothing has any more.
void keep_only(const Ids &used, Names &names)
{
  for (auto &[name, ids] : names)
    for (auto id = ids.begin(); id != ids.end();)
      id = used.count(*id) > 0 ? std::next(id) : ids.erase(id);
}
} // namespace

void name_parts(const Conditions &conditions, const std::vector<Border> &borders, CoarseMesh &mesh)
{
  if (!conditions.regions.empty())
  {
    std::vector<Nameable> cells;
    for (CoarseMesh::Cell &cell : mesh.cells)
      cells.push_back({&cell, &cell.unit_cell().interior(), &cell.material});
    name_where_true(conditions.regions, cells, "cell", mesh, mesh.regions);
    Ids used;
    for (const CoarseMesh::Cell &cell : mesh.cells)
      used.insert(cell.material);
    keep_only(used, mesh.regions);
  }
  if (!conditions.boundaries.empty())
  {
    std::vector<Nameable> faces;
    for (const Border &border : borders)
      if (border.is_outer)
        faces.push_back({&mesh.cells[border.cell], border.face, &mesh.boundary_ids[border.key]});
    name_where_true(conditions.boundaries, faces, "face of the boundary", mesh, mesh.boundaries);
    Ids used;
    for (const auto &[key, id] : mesh.boundary_ids)
      used.insert(id);
    keep_only(used, mesh.boundaries);
  }
}
} // namespace infgmres
