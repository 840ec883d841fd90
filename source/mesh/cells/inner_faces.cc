// The named faces between two cells, and slits along them.

#include "mesh/coarse_mesh.h"
#include "mesh/position.h"

#include <boost/pending/disjoint_sets.hpp>

namespace infgmres
{
namespace
{
/// Each face of a cell, by its key.
template <typename Visit>
void for_each_face(const CoarseMesh &mesh, const Visit &visit)
{
  for (std::size_t cell = 0; cell < mesh.materials.size(); ++cell)
    for (const CellPart &part : mesh.parts())
      if (part.dimension + 1 == mesh.dimension)
        visit(cell, part, part.key(mesh.corners(cell)));
}

/// For each corner of each cell, its vertex once the cells are parted along the @p slit faces.
std::vector<unsigned int> parted_vertices(CoarseMesh &mesh, const std::set<CellPart::Key> &slit)
{
  const unsigned int n = mesh.n_corners();
  std::vector<bool> is_on_slit(mesh.vertices.size());
  for_each_face(mesh,
                [&](std::size_t cell, const CellPart &part, const CellPart::Key &key)
                {
                  for (const unsigned int c : part.corners)
                    is_on_slit[mesh.corners(cell)[c]] =
                        is_on_slit[mesh.corners(cell)[c]] || slit.count(key) > 0;
                });

  // The corners at a vertex stay together where their cells share a face that is not slit.
  boost::disjoint_sets_with_storage<> together(mesh.cells.size());
  std::map<std::pair<CellPart::Key, unsigned int>, std::size_t> first_corners;
  for_each_face(
      mesh,
      [&](std::size_t cell, const CellPart &part, const CellPart::Key &key)
      {
        for (const unsigned int c : part.corners)
          if (const unsigned int v = mesh.corners(cell)[c]; is_on_slit[v] && slit.count(key) == 0)
            together.union_set(first_corners.try_emplace({key, v}, cell * n + c).first->second,
                               cell * n + c);
      });

  std::vector<unsigned int> vertices = mesh.cells;
  std::map<std::size_t, unsigned int> copies;
  std::set<unsigned int> taken;
  for (std::size_t k = 0; k < vertices.size(); ++k)
    if (const unsigned int v = vertices[k]; is_on_slit[v])
    {
      const auto [copy, is_new] = copies.try_emplace(together.find_set(k), v);
      if (is_new && !taken.insert(v).second)
      {
        copy->second = mesh.vertices.size();
        mesh.vertices.push_back(mesh.vertices[v]);
      }
      vertices[k] = copy->second;
    }
  return vertices;
}

void open_slits(CoarseMesh &mesh, const std::set<CellPart::Key> &slit)
{
  const std::vector<unsigned int> vertices = parted_vertices(mesh, slit);
  const auto new_corners = [&](std::size_t cell) { return &vertices[cell * mesh.n_corners()]; };
  const auto rekey = [&](auto &table)
  {
    std::decay_t<decltype(table)> moved;
    for (std::size_t cell = 0; cell < mesh.materials.size(); ++cell)
      for (const CellPart &part : mesh.parts())
        if (part.dimension < (mesh.is_simplex ? 3U : 4U))
          if (const auto old = table.find(part.key(mesh.corners(cell))); old != table.end())
            moved[part.key(new_corners(cell))] = old->second;
    table = std::move(moved);
  };

  std::set<std::set<unsigned int>> sides;
  std::optional<Position> closed;
  for_each_face(mesh,
                [&](std::size_t cell, const CellPart &part, const CellPart::Key &key)
                {
                  if (slit.count(key) == 0)
                    return;
                  std::set<unsigned int> side;
                  for (const unsigned int c : part.corners)
                    side.insert(new_corners(cell)[c]);
                  if (!sides.insert(side).second)
                    closed = mesh.vertices[*side.begin()];
                });
  if (closed)
    mesh.report.warnings.push_back("u cannot jump across the inner face at " +
                                   text_of(*closed, mesh.dimension) +
                                   ", since all of its corners lie on the rim of its sheet. Mesh "
                                   "the sheet more finely there.");

  rekey(mesh.boundary_ids);
  rekey(mesh.bulges);
  rekey(mesh.surfaces);
  mesh.cells = vertices;
}
} // namespace

void label_inner_faces(CoarseMesh &mesh, const std::vector<Setting> &slit_names)
{
  std::set<CellPart::Key> outer;
  for (const auto &[cell, part] : mesh.outer_faces)
    outer.insert(part->key(mesh.corners(cell)));
  Ids inner;
  for (auto &[key, id] : mesh.boundary_ids)
    if (id != 0 && outer.count(key) == 0)
      inner.insert(id += first_inner_face_id);

  Ids slit_ids;
  for (const auto &[name, ids] : mesh.boundaries)
  {
    const bool is_slit =
        std::any_of(slit_names.begin(), slit_names.end(),
                    [&name = name](const Setting &one) { return one.is(name) || one.is("all"); });
    for (const unsigned int id : ids)
      if (inner.count(id + first_inner_face_id) > 0)
      {
        mesh.inner_faces[name].insert(id + first_inner_face_id);
        if (is_slit)
          slit_ids.insert(id + first_inner_face_id);
      }
  }

  std::set<CellPart::Key> slit;
  for (const auto &[key, id] : mesh.boundary_ids)
    if (slit_ids.count(id) > 0)
      slit.insert(key);
  if (!slit.empty())
    open_slits(mesh, slit);
}
} // namespace infgmres
