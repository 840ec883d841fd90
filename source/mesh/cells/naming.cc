// The names that conditions give.

#include "base/text.h"
#include "mesh/cells/steps.h"
#include "mesh/position.h"

#include <algorithm>

namespace infgmres
{
namespace
{
/// Give the @p ids that are to have this @p name new ones, which keep the names of the old. Returns
/// the new one for each old one.
std::map<unsigned int, unsigned int> add_name(const std::string &name,
                                              const std::set<unsigned int *> &ids, Names &names)
{
  std::map<unsigned int, unsigned int> successors;
  for (const unsigned int *id : ids)
    successors[*id];
  unsigned int next = *all_ids(names).rbegin() + 1;
  for (auto &[old_id, new_id] : successors)
  {
    new_id = next++;
    for (auto &[other, own] : names)
      if (own.count(old_id) > 0)
        own.insert(new_id);
    names[name].insert(new_id);
  }
  for (unsigned int *id : ids)
    *id = successors[*id];
  return successors;
}

/// Take from the @p names those ids that nothing has any more.
void keep_only(const Ids &used, Names &names)
{
  for (auto &[name, ids] : names)
    for (auto id = ids.begin(); id != ids.end();)
      id = used.count(*id) > 0 ? std::next(id) : ids.erase(id);
}

class Namer
{
public:
  Namer(const std::vector<Border> &borders, bool is_structure, CoarseMesh &mesh)
      : mesh(mesh), is_structure(is_structure)
  {
    std::map<CoarseMesh::Key, int> counts;
    for (const Border &border : borders)
      if (border.is_outer)
      {
        const Piece &face = faces.emplace_back(Piece{&mesh.cells[border.cell], border.face});
        for (const Piece &edge : face.is_loose() ? edges_of(face) : std::vector<Piece>())
          ++counts[edge.key()];
      }
    for (const auto &[key, count] : counts)
      if (count == 1)
      {
        rims.insert(key);
        rim_vertices.insert(key.begin(), key.end());
      }
  }

  /// Faces without a cell count as cells.
  void name_region(const Condition &condition, const std::string &name)
  {
    verdicts.assign(mesh.vertices.size(), {});
    std::set<unsigned int *> cells;
    for (CoarseMesh::Cell &cell : mesh.cells)
      if (cell.material != carrier_id &&
          holds_at_corners(condition, {&cell, &cell.unit_cell().interior()}))
        cells.insert(&cell.material);
    std::set<unsigned int *> loose;
    for (const Piece &face : faces)
      if (face.is_loose() && holds_at_corners(condition, face))
        loose.insert(&mesh.boundary_ids[face.key()]);
    if (cells.empty() && loose.empty())
      refuse(condition, "cell");
    add_name(name, cells, mesh.regions);
    name_faces(name, loose);
  }

  /// The edges of loose faces get the name where no face does, and those of other faces if none
  /// does.
  void name_boundary(const Condition &condition, const std::string &name)
  {
    verdicts.assign(mesh.vertices.size(), {});
    std::set<unsigned int *> ids;
    std::set<CoarseMesh::Key> covered;
    for (const Piece &face : faces)
      if (holds_on(condition, face))
      {
        ids.insert(&mesh.boundary_ids[face.key()]);
        for (const Piece &edge : is_structure ? edges_of(face) : std::vector<Piece>())
          covered.insert(edge.key());
      }
    std::set<unsigned int *> edges;
    for (const Piece &face : faces)
      if (is_structure && (face.is_loose() || ids.empty()))
        for (const Piece &edge : edges_of(face))
          if (covered.count(edge.key()) == 0 && holds_on(condition, edge))
            edges.insert(&mesh.edge_ids[edge.key()]);
    if (ids.empty() && edges.empty())
      refuse(condition, "face of the boundary");
    name_faces(name, ids);
    add_name(name, edges, mesh.edges);
  }

private:
  /// A cell, a face or an edge.
  struct Piece
  {
    CoarseMesh::Key key() const { return cell->key(*part); }
    bool is_loose() const { return cell->material == carrier_id; }

    const CoarseMesh::Cell *cell;
    const UnitCell::Part *part;
  };

  static std::vector<Piece> edges_of(const Piece &face)
  {
    std::vector<Piece> edges;
    for (const UnitCell::Part &part : face.cell->unit_cell().parts)
      if (part.dimension + 1 == face.part->dimension && face.part->holds(part.corner_set))
        edges.push_back({face.cell, &part});
    return edges;
  }

  bool holds_at_corners(const Condition &condition, const Piece &piece)
  {
    return std::all_of(piece.part->corners.begin(), piece.part->corners.end(),
                       [&](unsigned int corner)
                       {
                         const unsigned int v = piece.cell->vertices[corner];
                         if (!verdicts[v])
                           verdicts[v] = condition.holds(mesh.vertices[v]);
                         return *verdicts[v];
                       });
  }

  /// What cuts across a corner of a sheet has all of its vertices on the rim, yet is no part of it.
  bool holds_on(const Condition &condition, const Piece &piece)
  {
    if (!holds_at_corners(condition, piece))
      return false;
    Position middle{};
    bool spans_rim = piece.is_loose() && rims.count(piece.key()) == 0;
    for (const unsigned int corner : piece.part->corners)
    {
      const unsigned int v = piece.cell->vertices[corner];
      spans_rim = spans_rim && rim_vertices.count(v) > 0;
      middle = middle + 1.0 / static_cast<double>(piece.part->corners.size()) * mesh.vertices[v];
    }
    return !spans_rim || condition.holds(middle);
  }

  void name_faces(const std::string &name, const std::set<unsigned int *> &ids)
  {
    for (const auto &[old_id, new_id] : add_name(name, ids, mesh.boundaries))
      if (mesh.thicknesses.count(old_id) > 0)
        mesh.thicknesses[new_id] = mesh.thicknesses[old_id];
  }

  [[noreturn]] static void refuse(const Condition &condition, const std::string &noun)
  {
    condition.text.fail(quote(condition.text.text()) + " holds at all corners of no " + noun +
                        ", so " + quote(condition.name.text()) +
                        " names nothing. Its coordinates are those after 'Scale'. Leave a margin "
                        "for rounding, as in 'x < 1e-6'.");
  }

  CoarseMesh &mesh;
  bool is_structure;
  std::vector<Piece> faces;
  std::set<CoarseMesh::Key> rims;
  std::set<unsigned int> rim_vertices;
  std::vector<std::optional<bool>> verdicts;
};

void check_new(const std::vector<Condition> &conditions, const Names &names)
{
  for (const Condition &condition : conditions)
    for (const auto &[name, ids] : names)
      if (condition.name.is(name))
        condition.name.fail("the mesh file has the name " + quote(name) +
                            " already. Choose another, or use the file's group.");
}

/// As the first of the @p conditions with that name spells it.
std::string name_of(const Condition &condition, const std::vector<Condition> &conditions)
{
  return std::find_if(conditions.begin(), conditions.end(),
                      [&](const Condition &other) { return other.name.is(condition.name.text()); })
      ->name.text();
}
} // namespace

void name_parts(const Conditions &conditions, const std::vector<Border> &borders, bool is_structure,
                CoarseMesh &mesh)
{
  if (conditions.regions.empty() && conditions.boundaries.empty())
    return;
  check_new(conditions.regions, mesh.regions);
  check_new(conditions.boundaries, mesh.boundaries);
  Namer namer(borders, is_structure, mesh);
  for (const Condition &condition : conditions.regions)
    namer.name_region(condition, name_of(condition, conditions.regions));
  for (const Condition &condition : conditions.boundaries)
    namer.name_boundary(condition, name_of(condition, conditions.boundaries));

  Ids materials;
  for (const CoarseMesh::Cell &cell : mesh.cells)
    materials.insert(cell.material);
  keep_only(materials, mesh.regions);
  Ids labels;
  for (const Border &border : borders)
    if (const auto id = mesh.boundary_ids.find(border.key);
        id != mesh.boundary_ids.end() || border.is_outer)
      labels.insert(id == mesh.boundary_ids.end() ? 0 : id->second);
  keep_only(labels, mesh.boundaries);
}
} // namespace infgmres
