#include "fem/assembly/assembly.h"

#include "base/text.h"
#include "fem/assembly/integrator.h"

namespace infgmres
{
namespace
{
/// Add the integrals of @p form over the cells, or those over the boundary.
template <int dim>
void add_integrals(const FormContents<dim> &form, bool on_boundary, Separator &separator,
                   FormBuilder &builder, Log &log)
{
  std::vector<const Integral<dim> *> integrals;
  Ids ids;
  for (const Integral<dim> &integral : form.integrals)
    if (integral.boundary.has_value() == on_boundary)
    {
      integrals.push_back(&integral);
      ids.merge(integral.boundary.value_or(Ids()));
    }
  if (integrals.empty())
    return;

  Sites<dim> sites{Sites<dim>::Kind::cells, {}, {}};
  if (on_boundary)
    sites = {is_nodal(form.space.element()) ? Sites<dim>::Kind::traces : Sites<dim>::Kind::faces,
             sites_of(form.space, OnBoundary{ids}).list,
             {}};
  else
    for (const auto &cell : form.space.cells())
      sites.list.push_back({cell});

  for (const auto &[function, unit, source, keys, matrix, vector] :
       integrate(form.space, sites, integrals, builder.rows, separator, log))
  {
    if (matrix)
      builder.terms.push_back(
          {keys.empty() ? "the model" : join({keys.begin(), keys.end()}, " and "), unit * function,
           matrix, on_boundary});
    for (std::size_t s = 0; vector && s < builder.sources.size(); ++s)
      if (source.value_or(s) == s)
        builder.sources[s].add(function, unit, *vector);
  }
}
} // namespace

template <int dim>
SplitForm assemble(const FormContents<dim> &form, const Demand &demand, Separator &separator,
                   Log &log)
{
  std::vector<int> first_unknowns{static_cast<int>(form.space.dof_handler().n_dofs())};
  for (const auto &piece : form.pieces)
    first_unknowns.push_back(first_unknowns.back() + piece->prepare(form, demand));
  FormBuilder builder(form.space.rows(first_unknowns.back() - first_unknowns.front()),
                      form.n_sources);

  for (const auto &piece : form.pieces)
    piece->add_loads(builder);
  for (const bool on_boundary : {false, true})
    add_integrals(form, on_boundary, separator, builder, log);
  impose_boundary_values(form, separator, builder);
  for (std::size_t k = 0; k < form.pieces.size(); ++k)
    form.pieces[k]->add_terms(builder, first_unknowns[k]);

  SplitForm result = builder.finish();
  result.set_elimination_order(elimination_order_of(form.space, builder.rows));
  return result;
}

template SplitForm assemble(const FormContents<1> &, const Demand &, Separator &, Log &);
template SplitForm assemble(const FormContents<2> &, const Demand &, Separator &, Log &);
template SplitForm assemble(const FormContents<3> &, const Demand &, Separator &, Log &);
} // namespace infgmres
