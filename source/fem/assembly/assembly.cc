#include "fem/assembly/assembly.h"

#include "base/text.h"

namespace infgmres
{
namespace
{
/// Whether one loop can serve both.
template <int dim>
bool share_sites(const Integral<dim> &a, const Integral<dim> &b)
{
  return !a.place && !b.place && a.scope.first == b.scope.first && a.scope.count == b.scope.count &&
         a.scope.regions == b.scope.regions && a.boundary.has_value() == b.boundary.has_value() &&
         a.is_jump == b.is_jump;
}

template <int dim>
Sites<dim> sites_for(const std::vector<const Integral<dim> *> &integrals,
                     const FormContents<dim> &form, const FieldMesh &mesh)
{
  const Integral<dim> &first = *integrals.front();
  if (const auto *point = first.place ? std::get_if<AtPoint>(&*first.place) : nullptr)
    return sites_at(point->coordinates, form.space, mesh, form.formulas, first.scope);
  if (first.place)
    return traces_on(form.space, *first.place, first.scope);
  if (!first.boundary)
    return sites_of(form.space, InRegion{all_ids(form.space.regions())}, first.scope);
  Ids ids;
  for (const Integral<dim> *integral : integrals)
    ids.merge(Ids(*integral->boundary));
  return traces_on(form.space, OnBoundary{ids}, first.scope);
}
} // namespace

template <int dim>
std::vector<Assembled>
integrate_form(const FormContents<dim> &form, const FieldMesh &mesh, const Epetra_Map &rows,
               const std::function<bool(const Sites<dim> &, std::size_t)> &keep)
{
  std::vector<std::vector<const Integral<dim> *>> loops;
  for (const bool is_on_cells : {true, false})
    for (const Integral<dim> &integral : form.integrals)
      if (is_on_cells == (!integral.boundary && !integral.place))
      {
        const auto loop = std::find_if(loops.begin(), loops.end(),
                                       [&](const auto &one)
                                       {
                                         return share_sites(*one.front(), integral) &&
                                                has_finer_rule(form.space, *one.front()) ==
                                                    has_finer_rule(form.space, integral);
                                       });
        (loop == loops.end() ? loops.emplace_back() : *loop).push_back(&integral);
      }

  std::vector<Assembled> results;
  for (const std::vector<const Integral<dim> *> &loop : loops)
  {
    Sites<dim> sites = sites_for(loop, form, mesh);
    if (loop.front()->is_jump)
      find_opposites(form.space, sites, loop.front()->coefficient.setting());
    if (keep)
      sites = sites.those([&](std::size_t e) { return keep(sites, e); });
    for (Assembled &one : integrate(form, sites, loop, rows, true))
      results.push_back(std::move(one));
  }
  return results;
}

template <int dim>
Epetra_Map prepare(const FormContents<dim> &form)
{
  int n_extra = 0;
  for (const auto &piece : form.pieces)
    n_extra += piece->prepare(form, form.space.n_unknowns() + n_extra);
  return form.space.rows(n_extra);
}

template <int dim>
SplitForm assemble(const FormContents<dim> &form, const FieldMesh &mesh, const Epetra_Map &rows)
{
  FormBuilder builder(rows, form.n_sources);
  for (const auto &piece : form.pieces)
    piece->add_loads(builder);
  for (const auto &[function, unit, source, keys, matrix, vector, is_on_faces] :
       integrate_form(form, mesh, rows))
  {
    if (matrix)
      builder.terms.push_back(
          {keys.empty() ? "the model" : join({keys.begin(), keys.end()}, " and "), unit * function,
           matrix, is_on_faces});
    for (std::size_t s = 0; vector && s < builder.sources.size(); ++s)
      if (source.value_or(s) == s)
        builder.sources[s].add(function, unit, *vector);
  }
  impose_boundary_values(form, builder);
  for (const auto &piece : form.pieces)
    piece->add_terms(builder);
  for (const auto &piece : form.pieces)
    piece->constrain(builder);

  SplitForm result = builder.finish();
  // The dissection of the mesh knows nothing of what couples opposite faces.
  if (form.face_pairs().empty())
    result.set_elimination_order(elimination_order_of(form.space, rows));
  return result;
}

#define INSTANTIATE(dim)                                                                           \
  template Epetra_Map prepare(const FormContents<dim> &);                                          \
  template SplitForm assemble(const FormContents<dim> &, const FieldMesh &, const Epetra_Map &);   \
  template std::vector<Assembled> integrate_form(                                                  \
      const FormContents<dim> &, const FieldMesh &, const Epetra_Map &,                            \
      const std::function<bool(const Sites<(dim)> &, std::size_t)> &);

INSTANTIATE(1)
INSTANTIATE(2)
INSTANTIATE(3)
#undef INSTANTIATE
} // namespace infgmres
