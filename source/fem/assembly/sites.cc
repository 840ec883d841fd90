#include "fem/assembly/sites.h"

#include "fem/discretization/hanging_nodes.h"
#include "fem/output/probes.h"

namespace infgmres
{
namespace
{
template <int dim, typename Visit>
void for_each_unknown(const Space<dim> &space, const Sites<dim> &sites, std::size_t e,
                      const Visit &visit)
{
  for (const int node : sites.unknowns(space, e))
    HangingNodes(space.constraints())
        .expand(node, [&](int unknown, double /*weight*/) { visit(unknown); });
}
} // namespace

template <int dim>
std::vector<unsigned int> Sites<dim>::functions(const LocalBasis &basis, unsigned int face) const
{
  std::vector<unsigned int> kept;
  for (unsigned int k = 0; k < basis.size(); ++k)
    if (scope.has(basis[k].component) && (kind != Kind::traces || basis[k].lies_on(face)))
      kept.push_back(k);
  return kept;
}

template <int dim>
std::vector<int> Sites<dim>::unknowns(const Space<dim> &space, std::size_t e) const
{
  const std::vector<int> all = space.unknowns(list[e].cell);
  std::vector<int> kept;
  for (const unsigned int k : functions(space.basis(list[e].cell), list[e].face))
    kept.push_back(all[k]);
  return kept;
}

template <int dim>
Sites<dim> Sites<dim>::those(const std::function<bool(std::size_t)> &keep) const
{
  Sites kept{kind, {}, {}, scope, {}, hanging};
  for (std::size_t e = 0; e < list.size(); ++e)
    if (keep(e))
    {
      kept.list.push_back(list[e]);
      if (kind == Kind::points)
        kept.rules.push_back(rules[e]);
      if (!opposites.empty())
        kept.opposites.push_back(opposites[e]);
    }
  return kept;
}

template <int dim>
Sites<dim> sites_of(const Space<dim> &space, const Place &place, const Scope &scope)
{
  using Site = typename Sites<dim>::Site;
  const auto *region = std::get_if<InRegion>(&place);
  const auto *boundary = std::get_if<OnBoundary>(&place);
  const auto *between = std::get_if<BetweenRegions>(&place);
  const auto has = [&](const Site &site)
  {
    if (boundary != nullptr)
      return (site.cell->at_boundary(site.face) || site.label() >= first_inner_face_id) &&
             boundary->boundaries.count(site.label()) > 0;
    if (between == nullptr || site.cell->at_boundary(site.face))
      return false;
    const unsigned int beyond = site.cell->neighbor(site.face)->material_id();
    return between->inside.count(site.cell->material_id()) > 0 &&
           between->inside.count(beyond) == 0 && between->outside.count(beyond) > 0;
  };

  Sites<dim> sites{region != nullptr ? Sites<dim>::Kind::cells : Sites<dim>::Kind::faces};
  sites.scope = scope;
  for (const auto &cell : space.cells())
    if (!scope.covers(cell->material_id()))
      continue;
    else if (region == nullptr)
    {
      for (const unsigned int face : cell->face_indices())
        if (has({cell, face}))
        {
          const bool has_two_sides = boundary != nullptr && !cell->at_boundary(face) &&
                                     scope.covers(cell->neighbor(face)->material_id());
          sites.list.push_back({cell, face, has_two_sides ? 0.5 : 1});
        }
    }
    else if (region->regions.count(cell->material_id()) > 0)
      sites.list.push_back({cell});
  return sites;
}

template <int dim>
Sites<dim> traces_on(const Space<dim> &space, const Place &place, const Scope &scope)
{
  Sites<dim> sites = sites_of(space, place, scope);
  if (is_nodal(space.element()))
    sites.kind = Sites<dim>::Kind::traces;
  return sites;
}

template <int dim>
Sites<dim> sites_at(const Setting &point, const Space<dim> &space, const FieldMesh &mesh,
                    const FormulaReader &formulas, const Scope &scope)
{
  std::vector<Location> found;
  double share = 0;
  for (const Location &one : locate_points(mesh, {point}, formulas, space.communicator()))
    if (scope.covers(space.cells()[one.cell]->material_id()))
      share += found.emplace_back(one).share;
  share = space.communicator().sum(share);
  if (share == 0)
    point.fail("the point " + quote(point.text()) +
               " is outside the regions that this key is about. Move or remove it.");

  Sites<dim> sites{Sites<dim>::Kind::points};
  sites.scope = scope;
  for (const Location &one : found)
  {
    sites.list.push_back({space.cells()[one.cell]});
    sites.rules.emplace_back(std::vector{to_point<dim>(one.unit)}, std::vector{one.share / share});
  }
  return sites;
}

template <int dim>
std::set<int> unknowns_of(const Space<dim> &space, const Sites<dim> &sites)
{
  std::set<int> own;
  for (std::size_t e = 0; e < sites.list.size(); ++e)
    for_each_unknown(space, sites, e, [&](int unknown) { own.insert(unknown); });
  const std::vector<int> all =
      space.communicator().concatenate(std::vector(own.begin(), own.end()));
  return {all.begin(), all.end()};
}

template <int dim>
bool touches(const Space<dim> &space, const Sites<dim> &sites, std::size_t e,
             const std::set<int> &unknowns)
{
  bool is_found = false;
  for_each_unknown(space, sites, e,
                   [&](int unknown) { is_found = is_found || unknowns.count(unknown) > 0; });
  return is_found;
}

template <int dim>
std::vector<FacePoint> middles_of(const Space<dim> &space, const Sites<dim> &sites)
{
  constexpr double largest_bend = 1e-6;
  CellValues<dim> values(space);
  std::vector<FacePoint> middles;
  for (const auto &site : sites.list)
  {
    const Position center = space.mesh().geometry(site.cell).middle();
    FacePoint &middle =
        middles.emplace_back(FacePoint{center, {}, 0, site.cell->material_id(), true, center});
    if (sites.kind == Sites<dim>::Kind::cells || sites.kind == Sites<dim>::Kind::points)
      continue;
    const dealii::FEFaceValues<dim> &fe = values.on(site.cell, site.face);
    dealii::Point<dim> position;
    dealii::Point<dim> normal;
    for (const unsigned int q : fe.quadrature_point_indices())
    {
      position += fe.quadrature_point(q) / fe.n_quadrature_points;
      normal += fe.normal_vector(q);
      middle.is_flat =
          middle.is_flat && (fe.normal_vector(q) - fe.normal_vector(0)).norm() < largest_bend;
    }
    middle.position = to_position(position);
    middle.normal = to_position(normal / normal.norm());
    middle.label = site.label();
  }
  return middles;
}

#define INSTANTIATE(dim)                                                                           \
  template struct Sites<dim>;                                                                      \
  template Sites<dim> sites_of(const Space<dim> &, const Place &, const Scope &);                  \
  template Sites<dim> traces_on(const Space<dim> &, const Place &, const Scope &);                 \
  template Sites<dim> sites_at(const Setting &, const Space<dim> &, const FieldMesh &,             \
                               const FormulaReader &, const Scope &);                              \
  template std::set<int> unknowns_of(const Space<dim> &, const Sites<dim> &);                      \
  template bool touches(const Space<dim> &, const Sites<dim> &, std::size_t,                       \
                        const std::set<int> &);                                                    \
  template std::vector<FacePoint> middles_of(const Space<dim> &, const Sites<dim> &);

INSTANTIATE(1)
INSTANTIATE(2)
INSTANTIATE(3)
#undef INSTANTIATE
} // namespace infgmres
