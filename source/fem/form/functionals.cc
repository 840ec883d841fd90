#include "base/text.h"
#include "fem/assembly/assembly.h"
#include "fem/coefficients/named_lists.h"
#include "fem/output/fields.h"

namespace infgmres
{
template <int dim>
const Discretization<dim> &Functionals<dim>::discretization() const
{
  return contents.space;
}

template <int dim>
const FormulaReader &Functionals<dim>::formulas() const
{
  return contents.formulas;
}

template <int dim>
Coefficient Functionals<dim>::coefficient(const Setting &setting) const
{
  return contents.reader().vector(setting, 1).front();
}

template <int dim>
Ids Functionals<dim>::regions(const Setting &names) const
{
  return read_names(names, contents.space.regions(), "region");
}

template <int dim>
Ids Functionals<dim>::boundaries(const Setting &names) const
{
  return read_names(names, contents.space.boundaries(), "boundary");
}

template <int dim>
Ids Functionals<dim>::inner_faces(const Setting &names) const
{
  return read_names(names, contents.space.inner_faces(), "inner face");
}

template <int dim>
double Functionals<dim>::size_of(const Place &place) const
{
  if (std::holds_alternative<AtPoint>(place))
    return 1;
  const Space<dim> &space = contents.space;
  CellValues<dim> values(space);
  const Sites<dim> sites = sites_of(space, place);
  double size = 0;
  for (const dealii::Quadrature<dim> &rule : sites.rules)
    size = std::accumulate(rule.get_weights().begin(), rule.get_weights().end(), size);
  for (const auto &site : sites.rules.empty() ? sites.list : decltype(sites.list)())
  {
    const dealii::FEValuesBase<dim> &fe = sites.values_at(site, values);
    for (const unsigned int q : fe.quadrature_point_indices())
      size += site.share * space.measure(fe, q);
  }
  return space.communicator().sum(size);
}

template <int dim>
void Functionals<dim>::add(const std::string &name, const Place &place, const Coefficient &c,
                           bool is_quadratic, const internal::Kernel<dim> &kernel)
{
  if (!is_plain_name(name))
    throw InputError(quote(name) + " cannot name a column of sweep.csv. Use a letter, and then "
                                   "letters, digits and underscores.");
  contents.measurements.push_back({name, place, {c, is_quadratic, {}, kernel, {}}});
}

template <int dim>
void assemble_functionals(const FormContents<dim> &form, const FieldMesh &mesh,
                          const Epetra_Map &rows, Observables &observables)
{
  for (const auto &[name, place, integral] : form.measurements)
  {
    auto functional =
        std::find_if(observables.functionals.begin(), observables.functionals.end(),
                     [&name = name](const Functional &one) { return one.name == name; });
    if (functional == observables.functionals.end())
      functional = observables.functionals.insert(functional, {name, integral.is_bilinear, {}});
    if (functional->is_quadratic != integral.is_bilinear)
      throw InputError("the functional " + quote(name) +
                       " has a linear and a quadratic part. Give each a name of its own.");

    const Sites<dim> sites = sites_of(form.space, place, mesh, form.formulas);
    if (form.space.communicator().all(sites.list.empty()))
      throw InputError("the mesh has nothing in the place of the functional " + quote(name) +
                       ". Check its names, and that its regions touch.");
    for (const Assembled &term : integrate(form, sites, {&integral}, rows))
      if (term.matrix)
      {
        functional->terms.push_back(
            {term.unit * term.function, observables.quadratic_forms.size()});
        observables.quadratic_forms.push_back(term.matrix);
      }
      else if (term.vector->norm() > 0)
        functional->terms.push_back(
            {term.unit * term.function, observables.add_column(*term.vector)});
  }
}

#define INSTANTIATE(dim)                                                                           \
  template class Functionals<dim>;                                                                 \
  template void assemble_functionals(const FormContents<dim> &, const FieldMesh &,                 \
                                     const Epetra_Map &, Observables &);

INSTANTIATE(1)
INSTANTIATE(2)
INSTANTIATE(3)
#undef INSTANTIATE
} // namespace infgmres
