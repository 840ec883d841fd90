#include "fem/adaptivity/follow_plan.h"

#include "base/spread.h"
#include "fem/discretization/corners.h"

namespace infgmres
{
namespace
{
/// Faces that lie opposite each other need the same degrees, and so do their edges and all faces of
/// sheets. So all cells that touch faces with these @p labels get the highest of their degrees.
template <int dim>
void match_degrees(const dealii::Triangulation<dim> &mesh, const Ids &labels,
                   std::vector<PlannedCell> &cells)
{
  std::set<unsigned int> vertices;
  for (const auto &cell : mesh.active_cell_iterators())
    for (const unsigned int face : cell->face_indices())
      if (labels.count(label_of(cell, face)) > 0)
        for (const unsigned int c : UnitCell::of(shape_of(cell)).faces[face].corners)
          vertices.insert(cell->vertex_index(c));

  std::set<unsigned int> touching;
  unsigned int highest = 0;
  for (const auto &cell : mesh.active_cell_iterators())
    for (const unsigned int c : cell->vertex_indices())
      if (vertices.count(cell->vertex_index(c)) > 0)
        highest =
            std::max(highest, cells[*touching.insert(cell->active_cell_index()).first].degree);
  for (const unsigned int cell : touching)
    cells[cell].degree = highest;
}

/// Changes a mesh, and keeps for each of its cells the plan of the one that it came from.
template <int dim>
struct Splitter
{
  void inherit(const std::vector<unsigned int> &parents)
  {
    cells = entries_at(cells, {parents.begin(), parents.end()});
  }

  /// All edges that are nearly as long as a cell's longest are halved.
  void halve()
  {
    constexpr double share_of_diameter = 0.7;
    std::vector<double> longest;
    for (const auto &cell : mesh.triangulation().active_cell_iterators())
      longest.push_back(cells[longest.size()].split == Split::in_halves
                            ? share_of_diameter * cell->diameter()
                            : INFINITY);
    if (std::any_of(longest.begin(), longest.end(), [](double one) { return std::isfinite(one); }))
      inherit(mesh.replace([&](const auto &whole, Domain &domain)
                           { return bisected(whole, longest, domain); }));
  }

  /// Cut each edge that leads away from a singular corner close to it. In 3D the new cells are long
  /// and thin, as the solution is smooth along the singular edge.
  void grade()
  {
    constexpr double share = 0.25;
    const DomainCorners corners = find_corners(mesh);
    std::set<unsigned int> singular;
    for (const auto &cell : mesh.triangulation().active_cell_iterators())
      for (const unsigned int v : cell->vertex_indices())
        if (const PlannedCell &planned = cells[cell->active_cell_index()];
            planned.split == Split::toward_corner &&
            corners.at_vertices[cell->vertex_index(v)] == planned.corner)
          singular.insert(cell->vertex_index(v));
    cut(
        [&](unsigned int a, unsigned int b)
        {
          return singular.count(a) + singular.count(b) == 2 &&
                         corners.ridges.count({a, b, ~0U, ~0U}) == 0
                     ? 0.5
                     : 0;
        });
    cut(
        [&](unsigned int a, unsigned int b) {
          return singular.count(a) == singular.count(b) ? 0
                 : singular.count(a) > 0                ? share
                                                        : 1 - share;
        });
  }

  /// share_of(a, b) says how far from its lower vertex an edge is to be cut, or is 0.
  template <typename Share>
  void cut(const Share &share_of)
  {
    std::map<MeshEdge, double> cuts;
    for (const auto &cell : mesh.triangulation().active_cell_iterators())
      for (const unsigned int i : cell->vertex_indices())
        for (const unsigned int j : cell->vertex_indices())
          if (const MeshEdge edge{cell->vertex_index(i), cell->vertex_index(j)};
              edge.first < edge.second && share_of(edge.first, edge.second) > 0)
            cuts[edge] = share_of(edge.first, edge.second);
    if (!cuts.empty())
      inherit(mesh.replace([&](const auto &whole, Domain &domain)
                           { return cut_across(whole, cuts, domain); }));
  }

  DistributedMesh<dim> &mesh;
  std::vector<PlannedCell> cells;
};
} // namespace

template <int dim>
void follow_plan(const MeshPlan &plan, const std::vector<FacePair> &pairs, Space<dim> &space)
{
  std::vector<unsigned int> own;
  for (const auto &cell : space.hosts())
    own.push_back(cell->active_cell_index());
  // A cell follows the plans of its sheets too.
  std::vector<PlannedCell> cells(space.triangulation().n_active_cells());
  auto planned = plan.cells.begin();
  for (const unsigned int index : space.communicator().concatenate(own))
  {
    const PlannedCell before = std::exchange(cells[index], *planned++);
    cells[index].degree = std::max(cells[index].degree, before.degree);
    cells[index].split = std::max(cells[index].split, before.split);
  }
  Ids labels;
  for (const FacePair &pair : pairs)
    for (const Ids &side : {pair.first, pair.second})
      labels.insert(side.begin(), side.end());
  for (const auto &[label, region] : space.sheet_list().regions)
    labels.insert(label);

  space.change(
      [&](DistributedMesh<dim> &mesh)
      {
        Splitter<dim> splitter{mesh, cells};
        if (plan.has_splits() && !plan.can_split_singly)
          splitter.inherit(mesh.halve_all());
        if constexpr (dim > 1)
          if (plan.has_splits() && plan.can_split_singly)
          {
            splitter.halve();
            splitter.grade();
          }
        match_degrees(mesh.triangulation(), labels, splitter.cells);
        std::vector<unsigned int> degrees;
        for (const PlannedCell &cell : splitter.cells)
          degrees.push_back(cell.degree);
        return degrees;
      });
}

template void follow_plan(const MeshPlan &, const std::vector<FacePair> &, Space<1> &);
template void follow_plan(const MeshPlan &, const std::vector<FacePair> &, Space<2> &);
template void follow_plan(const MeshPlan &, const std::vector<FacePair> &, Space<3> &);
} // namespace infgmres
