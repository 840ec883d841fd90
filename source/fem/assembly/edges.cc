#include "fem/assembly/edges.h"

#include "fem/discretization/quadrature.h"

namespace infgmres
{
template <int dim>
dealii::Quadrature<dim> EdgeSite<dim>::rule(const Space<dim> &space) const
{
  const CellGeometry geometry = space.mesh().geometry(site.cell);
  std::vector<dealii::Point<dim>> points;
  std::vector<double> weights;
  for (const auto &[t, weight] :
       jacobi_rule(dim == 3 ? space.kind(site.cell).element->degree + 1 : 1, 0))
  {
    points.push_back(to_point<dim>(unit_at(t)));
    weights.push_back(
        dim == 3 ? weight * length(geometry.jacobian(unit_at(t)) * (unit_at(1) - unit_at(0)))
        : space.is_axisymmetric() ? 2 * M_PI * geometry(unit_at(t))[0]
                                  : 1);
  }
  return {points, weights};
}

template <int dim>
std::vector<EdgeSite<dim>> edges_with(const Space<dim> &space, const Ids &labels,
                                      const Scope &scope)
{
  std::vector<EdgeSite<dim>> edges;
  for (const SheetFace<dim> &sheet : space.sheet_list().faces())
    for (const auto &edge : sheet.edges)
      if (scope.covers(sheet.region) &&
          std::any_of(edge.labels.begin(), edge.labels.end(),
                      [&](unsigned int one) { return labels.count(one) > 0; }))
      {
        Ids &own =
            edges.emplace_back(EdgeSite<dim>{Sites<dim>::site_on(sheet), edge.ends, {}}).labels;
        std::set_intersection(labels.begin(), labels.end(), edge.labels.begin(), edge.labels.end(),
                              std::inserter(own, own.end()));
      }
  if (labels.empty() || *labels.rbegin() < first_edge_id)
    return edges;

  const NamedEdges::Finder named(space.mesh().edges(), space.triangulation());
  for (const auto &cell : space.dof_handler().active_cell_iterators())
    if (!cell->is_artificial() && cell->material_id() != carrier_id &&
        scope.covers(cell->material_id()))
      for (const UnitCell::Part &part : UnitCell::of(shape_of(cell)).parts)
        if (const std::array ends{part.corners.front(), part.corners.back()};
            part.dimension + 2 == dim)
          if (const auto id = named(cell->vertex_index(ends[0]), cell->vertex_index(ends[1]));
              id && labels.count(*id) > 0)
            edges.push_back({{cell}, ends, {*id}});
  return edges;
}

template <int dim>
Sites<dim> points_along(const Space<dim> &space, const Ids &labels, const Scope &scope)
{
  const std::vector<EdgeSite<dim>> edges = edges_with(space, labels, scope);
  std::vector<std::array<Position, 2>> segments;
  for (const auto &[site, ends, own] : edges)
    segments.push_back(
        {to_position(site.cell->vertex(ends[0])),
         to_position(dealii::Point<dim>(site.cell->vertex(ends[1]) - site.cell->vertex(ends[0])))});

  Sites<dim> sites{Sites<dim>::Kind::points, {}, {}, scope};
  for (std::size_t e = 0; e < edges.size(); ++e)
    if (const auto &site = edges[e].site; site.cell->is_locally_owned())
    {
      // All that have the edge share it. No finer edge ends at this point of it.
      const Position point = segments[e][0] + 0.3 * segments[e][1];
      const double slack = 1e-8 * site.cell->diameter();
      const auto count = std::count_if(
          segments.begin(), segments.end(),
          [&](const auto &one) { return NamedEdges::is_on_segment(point, one[0], one[1], slack); });
      const dealii::Quadrature<dim> rule = edges[e].rule(space);
      std::vector<double> weights = rule.get_weights();
      for (double &weight : weights)
        weight /= static_cast<double>(count);
      sites.list.push_back(site);
      sites.rules.emplace_back(rule.get_points(), weights);
    }
  return sites;
}

#define INSTANTIATE(dim)                                                                           \
  template struct EdgeSite<dim>;                                                                   \
  template std::vector<EdgeSite<(dim)>> edges_with(const Space<dim> &, const Ids &,                \
                                                   const Scope &);                                 \
  template Sites<dim> points_along(const Space<dim> &, const Ids &, const Scope &);

INSTANTIATE(1)
INSTANTIATE(2)
INSTANTIATE(3)
#undef INSTANTIATE
} // namespace infgmres
