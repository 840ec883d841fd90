// The user's lists of boundaries, edges, regions and sheets, for the field of a form.

#include "fem/assembly/edges.h"
#include "fem/assembly/form_contents.h"
#include "fem/assembly/part_names.h"
#include "fem/form/sheet_traps.h"

namespace infgmres
{
namespace
{
/// Whether the field of a @p scope has the outer faces with this @p label.
template <int dim>
bool borders_on(const Space<dim> &space, const Scope &scope, unsigned int label)
{
  const Ids &regions = space.mesh().outline().regions.at(label);
  return lives_on_sheet(space, scope, label) ||
         std::any_of(regions.begin(), regions.end(),
                     [&](unsigned int region) { return scope.covers(region); });
}

/// Leave of the faces of a @p condition those that the field has. Collective.
template <int dim>
void keep_own_faces(const Space<dim> &space, const Scope &scope, BoundaryCondition &condition)
{
  auto &[where, ids, value] = condition;
  for (const unsigned int id : Ids(ids))
    if (id >= first_inner_face_id
            ? where.is("all") || id >= first_edge_id
            : !borders_on(space, scope, id) ||
                  (where.is("all") && space.sheet_list().regions.count(id) > 0 &&
                   !lives_on_sheet(space, scope, id)))
      ids.erase(id);
  if (ids.empty() || *ids.rbegin() < first_inner_face_id)
    return;
  const auto sites = sites_of(space, OnBoundary{ids}, scope).list;
  if (space.communicator().any(
          std::any_of(sites.begin(), sites.end(), [](const auto &site) { return site.share < 1; })))
    where.fail(quote(where.text()) +
               " is made of inner faces with the same field on both sides, so it is no "
               "boundary. Name another, or slit the mesh there, as 'Thin walls' does.");
  if (space.communicator().all(sites.empty()))
    ids.clear();
}

template <int dim>
void finish_reading(FormContents<dim> &form, BoundaryConditions &conditions)
{
  make_exclusive(form.periodic_boundaries, conditions);
  for (const BoundaryCondition &condition : conditions)
    if (form.boundaries_read.emplace_back(condition).ids.empty() && !condition.where.is("all"))
      condition.where.fail(quote(condition.where.text()) +
                           " does not border on the regions that this key is about. Remove it.");
}
} // namespace

template <int dim>
BoundaryConditions WeakForm<dim>::boundaries(const Setting &list, const std::string &usual) const
{
  const Space<dim> &space = contents.space;
  Names names = with_inner_faces(space.boundaries(), space.inner_faces());
  if (!space.sheet_list().empty())
    names.merge(Names(space.mesh().edges().names()));
  BoundaryConditions conditions = read_named_list(list, names, "boundary", usual);
  for (BoundaryCondition &condition : conditions)
  {
    if (!condition.where.is("all") && *condition.ids.begin() >= first_edge_id)
      condition.where.fail(quote(condition.where.text()) +
                           " is an edge, and only faces can take this condition. An edge can be "
                           "clamped or pinned, or have 'Line forces'.");
    keep_own_faces(space, scope, condition);
  }
  finish_reading(contents, conditions);
  return conditions;
}

template <int dim>
BoundaryConditions WeakForm<dim>::boundaries_and_edges(const Setting &list,
                                                       const std::string &usual) const
{
  const Space<dim> &space = contents.space;
  const Sheets<dim> &sheets = space.sheet_list();
  BoundaryConditions conditions =
      read_named_list(list, boundary_and_edge_names(space), "boundary", usual);
  for (BoundaryCondition &condition : conditions)
  {
    Ids labels = condition.ids;
    keep_own_faces(space, scope, condition);
    for (const unsigned int id : condition.where.is("all") ? Ids(labels) : Ids())
    {
      if (id >= first_inner_face_id && sheets.rims.count(id) == 0)
        labels.erase(id);
      if (sheets.regions.count(id) > 0)
        condition.ids.erase(id);
    }
    Ids found;
    for (const EdgeSite<dim> &edge : edges_with(space, labels, scope))
      found.insert(edge.labels.begin(), edge.labels.end());
    for (const unsigned int id :
         space.communicator().concatenate(std::vector(found.begin(), found.end())))
      condition.ids.insert(id);
    if (condition.ids.empty() && condition.where.is("all") && !sheets.empty())
      condition.where.fail("here 'all' means the free rims of the shells and the bare faces of the "
                           "solids, and there are none. Name the faces or edges.");
  }
  finish_reading(contents, conditions);
  return conditions;
}

template <int dim>
BoundaryConditions WeakForm<dim>::edges(const Setting &list, const std::string &usual) const
{
  BoundaryConditions conditions = boundaries_and_edges(list, usual);
  for (const auto &[where, ids, value] : conditions)
    if (contents.space.communicator().all(edges_with(contents.space, ids, scope).empty()))
      where.fail(quote(where.text()) +
                 " names no edges, and touches no shell. Put them into a group of the mesh file, "
                 "or name them by a condition in 'Boundaries'.");
  return conditions;
}

template <int dim>
Coefficient WeakForm<dim>::sheet_thickness() const
{
  const Sheets<dim> &sheets = contents.space.sheet_list();
  const auto name_of = [](const Names &names, unsigned int id)
  {
    std::string found;
    for (const auto &[name, ids] : names)
      if (ids.count(id) > 0 && (found.empty() || parse_number(found)))
        found = name;
    return quote(found);
  };
  std::map<unsigned int, Thickness> unused = contents.space.mesh().thicknesses();
  std::vector<Coefficient::Piece> pieces;
  for (const auto &[label, region] : sheets.regions)
  {
    const auto in_file = contents.space.mesh().thicknesses().find(label % first_inner_face_id);
    const auto given = sheets.values.find(label);
    unused.erase(label % first_inner_face_id);
    const std::string name = name_of(sheets.names, region);
    if (given != sheets.values.end())
      pieces.push_back({formulas().formula(given->second, dim), Ids{region}});
    else if (in_file == contents.space.mesh().thicknesses().end())
      sheets.list.fail(
          "the faces " + name +
          " have no thickness, here or in the mesh file. Give one, as in 'all: 1e-3'.");
    else if (const auto &[value, flaw] = in_file->second; !flaw.empty())
      sheets.list.fail("in the mesh file, the shell " + name + " has " + flaw +
                       ", which is not understood. To solve it as a plain shell about its nodes, "
                       "give its thickness here.");
    else
      pieces.push_back({value, Ids{region}});
    for (const Complex value : constants_in(pieces.back().formula))
      if (!(value.real() > 0) || value.imag() != 0)
        sheets.list.fail("the shell " + name + " has the thickness " + Formula(value).to_string() +
                         ". Give a length above 0.");
  }
  if (!unused.empty())
    contents.notes.emplace_back(
        "The mesh file has shell elements that are not in 'Shells'. They only name faces");
  Coefficient thickness(pieces, sheets.list);
  if (!sheets.empty())
    for (const std::string &warning : sheet_traps(contents.space, thickness, typical_value()))
      contents.warnings.insert(warning);
  return thickness;
}

template <int dim>
BoundaryConditions WeakForm<dim>::inner_faces(const Setting &list, const std::string &usual) const
{
  return read_named_list(list, contents.space.inner_faces(), "inner face", usual);
}

template <int dim>
BoundaryConditions WeakForm<dim>::by_region(const Setting &list) const
{
  BoundaryConditions values = read_named_list(list, contents.region_names, "region");
  for (auto &[where, ids, value] : values)
  {
    for (const unsigned int id : Ids(ids))
      if (!scope.covers(id))
        ids.erase(id);
    if (ids.empty() && !where.is("all"))
      where.fail(quote(where.text()) +
                 " is outside the regions that this key is about. Remove it.");
  }
  return values;
}

#define INSTANTIATE(dim)                                                                           \
  template BoundaryConditions WeakForm<dim>::boundaries(const Setting &, const std::string &)      \
      const;                                                                                       \
  template BoundaryConditions WeakForm<dim>::boundaries_and_edges(const Setting &,                 \
                                                                  const std::string &) const;      \
  template BoundaryConditions WeakForm<dim>::edges(const Setting &, const std::string &) const;    \
  template Coefficient WeakForm<dim>::sheet_thickness() const;                                     \
  template BoundaryConditions WeakForm<dim>::inner_faces(const Setting &, const std::string &)     \
      const;                                                                                       \
  template BoundaryConditions WeakForm<dim>::by_region(const Setting &) const;

INSTANTIATE(1)
INSTANTIATE(2)
INSTANTIATE(3)
#undef INSTANTIATE
} // namespace infgmres
