#include "fem/assembly/face_matching.h"

#include "fem/discretization/hanging_nodes.h"
#include "mesh/position.h"

namespace infgmres
{
namespace
{
/// Points that are nearer than this share of their cell's size are the same.
constexpr double matching_slack = 1e-5;

/// A face is coarser than those opposite it if its middle is a corner of theirs.
template <int dim>
void mark_coarser_faces(const Space<dim> &space, const FacePair &pair,
                        std::set<unsigned int> &cells)
{
  std::vector<MatchPoint> corners;
  for (const auto &[cell, face, share, sheet] : sites_of(space, OnBoundary{pair.second}).list)
    for (unsigned int v = 0; v < dealii::GeometryInfo<dim>::vertices_per_face; ++v)
      corners.push_back({to_position(cell->face(face)->vertex(v)), 0, 0, 0});
  std::vector<MatchPoint> middles;
  for (const auto &[cell, face, share, sheet] : sites_of(space, OnBoundary{pair.first}).list)
    middles.push_back({to_position(cell->face(face)->center()), matching_slack * cell->diameter(),
                       0, static_cast<int>(cell->active_cell_index())});
  const auto partners =
      find_partners(middles, space.communicator().concatenate(corners), pair.shift);
  for (std::size_t k = 0; k < middles.size(); ++k)
    if (partners[k])
      cells.insert(middles[k].unknown);
}
} // namespace

std::vector<std::optional<std::size_t>> find_partners(const std::vector<MatchPoint> &points,
                                                      const std::vector<MatchPoint> &others,
                                                      const Position &shift)
{
  // A direction in which the nodes of no usual mesh line up.
  const Position slant{std::sqrt(0.5), std::sqrt(0.3), std::sqrt(0.2)};
  std::multimap<double, std::size_t> sorted;
  for (std::size_t k = 0; k < others.size(); ++k)
    sorted.emplace(dot(others[k].position, slant), k);

  std::vector<std::optional<std::size_t>> partners;
  for (const MatchPoint &point : points)
  {
    const Position sought = point.position + shift;
    std::optional<std::size_t> &partner = partners.emplace_back();
    for (auto next = sorted.lower_bound(dot(sought, slant) - point.slack);
         next != sorted.end() && next->first <= dot(sought, slant) + point.slack; ++next)
      if (const MatchPoint &other = others[next->second];
          &other != &point && other.component == point.component &&
          length(other.position - sought) <= point.slack)
        partner = next->second;
  }
  return partners;
}

template <int dim>
FaceNodes::FaceNodes(const Space<dim> &space, const Sites<dim> &traces)
{
  constexpr double move = 0.25;
  const HangingNodes constraints(space.hanging_nodes());
  for (std::size_t e = 0; e < traces.list.size(); ++e)
  {
    const auto &[cell, face, share, sheet] = traces.list[e];
    const CellGeometry geometry = space.mesh().geometry(cell);
    const Position middle = geometry(geometry.polynomials.unit_cell().faces[face].middle);
    const std::vector<int> unknowns = space.unknowns(cell);
    for (const unsigned int k : traces.functions(space, e))
    {
      const LocalFunction &function = space.basis(cell)[k];
      const int node = unknowns[k];
      points.push_back({(1 - move) * geometry(function.node) + move * middle,
                        matching_slack * cell->diameter(), function.component, node});
      if (constraints.has(node))
        constraints.expand(node,
                           [&](int parent, double weight) {
                             hanging.push_back({node, parent, weight});
                           });
    }
  }

  const Communicator &ranks = space.communicator();
  const std::vector<std::size_t> counts = ranks.concatenate(std::vector{points.size()});
  first_own = std::accumulate(counts.begin(), counts.begin() + ranks.rank(), std::size_t(0));
  points = ranks.concatenate(points);
  hanging = ranks.concatenate(hanging);
}

template <int dim>
void find_opposites(const Space<dim> &space, Sites<dim> &traces, const Setting &origin)
{
  if (!is_nodal(space.element()))
    origin.fail("u can jump across inner faces only with Lagrange elements. Remove them.");
  // A face that the mesh could not open has no jump.
  traces.list.erase(std::remove_if(traces.list.begin(), traces.list.end(),
                                   [](const auto &site)
                                   { return !site.cell->at_boundary(site.face); }),
                    traces.list.end());
  const FaceNodes nodes(space, traces);
  const auto partners = find_partners(nodes.points, nodes.points, {});
  if (partners.empty() || std::count(partners.begin(), partners.end(), std::nullopt) > 0)
    origin.fail("u cannot jump across these inner faces. Its field must live on both sides, and "
                "the sheet must be more than one cell wide.");
  for (std::size_t e = 0, next = nodes.first_own; e < traces.list.size(); ++e)
    for (int &unknown : traces.opposites.emplace_back(traces.unknowns(space, e)))
      unknown = nodes.points[*partners[next++]].unknown;

  const auto hanging = std::make_shared<dealii::AffineConstraints<double>>();
  std::set<std::pair<int, int>> seen;
  for (const auto &[node, parent, weight] : nodes.hanging)
    if (seen.emplace(node, parent).second)
    {
      hanging->add_line(node);
      hanging->add_entry(node, parent, weight);
    }
  traces.hanging = hanging;
}

template <int dim>
void refine_to_match(Space<dim> &space, const std::vector<FacePair> &pairs)
{
  while (dim > 1)
  {
    std::set<unsigned int> coarser;
    for (const FacePair &pair : pairs)
    {
      mark_coarser_faces(space, pair, coarser);
      mark_coarser_faces(space, {pair.second, pair.first, -1 * pair.shift}, coarser);
    }
    if (space.communicator().all(coarser.empty()))
      return;
    std::vector<Mark> marks;
    for (const auto &cell : space.cells())
      marks.push_back(coarser.count(cell->active_cell_index()) > 0 ? Mark::refine : Mark::keep);
    space.adapt(marks);
  }
}

#define INSTANTIATE(dim)                                                                           \
  template FaceNodes::FaceNodes(const Space<dim> &, const Sites<dim> &);                           \
  template void find_opposites(const Space<dim> &, Sites<dim> &, const Setting &);                 \
  template void refine_to_match(Space<dim> &, const std::vector<FacePair> &);

INSTANTIATE(1)
INSTANTIATE(2)
INSTANTIATE(3)
#undef INSTANTIATE
} // namespace infgmres
