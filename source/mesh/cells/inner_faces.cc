// The named faces between two cells, and slits along them.

#include "mesh/cells/steps.h"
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
  for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell)
    for (const UnitCell::Part &face : mesh.cells[cell].unit_cell().faces)
      visit(cell, face, mesh.cells[cell].key(face));
}

/// The cells with the vertices that they have once they are parted along the @p slit faces.
std::vector<CoarseMesh::Cell> parted_cells(CoarseMesh &mesh, const std::set<CoarseMesh::Key> &slit)
{
  std::vector<bool> is_on_slit(mesh.vertices.size());
  for (const CoarseMesh::Key &key : slit)
    for (const unsigned int v : key)
      if (v < is_on_slit.size())
        is_on_slit[v] = true;

  // The corners at a vertex stay together where their cells share a face that is not slit.
  constexpr std::size_t n = 8;
  boost::disjoint_sets_with_storage<> together(mesh.cells.size() * n);
  std::map<std::pair<CoarseMesh::Key, unsigned int>, std::size_t> first_corners;
  for_each_face(mesh,
                [&](std::size_t cell, const UnitCell::Part &face, const CoarseMesh::Key &key)
                {
                  for (const unsigned int c : face.corners)
                    if (const unsigned int v = mesh.cells[cell].vertices[c];
                        is_on_slit[v] && slit.count(key) == 0)
                      together.union_set(
                          first_corners.try_emplace({key, v}, cell * n + c).first->second,
                          cell * n + c);
                });

  std::vector<CoarseMesh::Cell> cells = mesh.cells;
  std::map<std::size_t, unsigned int> copies;
  std::set<unsigned int> taken;
  for (std::size_t cell = 0; cell < cells.size(); ++cell)
    for (unsigned int c = 0; c < cells[cell].n_corners(); ++c)
      if (unsigned int &v = cells[cell].vertices[c]; is_on_slit[v])
      {
        const auto [copy, is_new] = copies.try_emplace(together.find_set(cell * n + c), v);
        if (is_new && !taken.insert(v).second)
        {
          copy->second = mesh.vertices.size();
          mesh.vertices.push_back(mesh.vertices[v]);
        }
        v = copy->second;
      }
  return cells;
}

void open_slits(CoarseMesh &mesh, const std::set<CoarseMesh::Key> &slit)
{
  std::vector<CoarseMesh::Cell> parted = parted_cells(mesh, slit);
  const auto rekey = [&](std::map<CoarseMesh::Key, unsigned int> &table)
  {
    std::map<CoarseMesh::Key, unsigned int> moved;
    for (std::size_t cell = 0; cell < parted.size(); ++cell)
      for (const UnitCell::Part &part : parted[cell].unit_cell().parts)
        if (part.dimension < mesh.dimension)
          if (const auto old = table.find(mesh.cells[cell].key(part)); old != table.end())
            moved[parted[cell].key(part)] = old->second;
    table = std::move(moved);
  };

  std::set<CoarseMesh::Key> sides;
  std::optional<Position> closed;
  for_each_face(mesh,
                [&](std::size_t cell, const UnitCell::Part &face, const CoarseMesh::Key &key)
                {
                  if (slit.count(key) > 0 && !sides.insert(parted[cell].key(face)).second)
                    closed = mesh.vertices[key[0]];
                });
  if (closed)
    mesh.report.warnings.push_back("u cannot jump across the inner face at " +
                                   text_of(*closed, mesh.dimension) +
                                   ", since all of its corners lie on the rim of its sheet. Mesh "
                                   "the sheet more finely there.");

  rekey(mesh.boundary_ids);
  rekey(mesh.surfaces);
  mesh.cells = std::move(parted);
}
} // namespace

void label_inner_faces(CoarseMesh &mesh, const std::vector<Border> &borders,
                       const std::vector<Setting> &slit_names)
{
  Ids inner;
  for (const Border &border : borders)
    if (const auto id = mesh.boundary_ids.find(border.key);
        !border.is_outer && id != mesh.boundary_ids.end() && id->second != 0)
      inner.insert(id->second += first_inner_face_id);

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

  std::set<CoarseMesh::Key> slit;
  for (const auto &[key, id] : mesh.boundary_ids)
    if (slit_ids.count(id) > 0)
      slit.insert(key);
  if (!slit.empty())
    open_slits(mesh, slit);
}
} // namespace infgmres
