#include "fem/assembly/form_contents.h"
#include "fem/assembly/named_lists.h"
#include "formula/node.h"

#include <infgmres/fem/weak_form.h>

namespace infgmres
{
namespace
{
/// Without nodes to interpolate at, we can only set all unknowns of a face to 0.
template <int dim>
void check_boundary_values(const dealii::FiniteElement<dim> &element,
                           const std::vector<Setting> &entries, const FormulaReader &formulas)
{
  for (const auto &[base, first] : base_elements(element))
    for (unsigned int c = first; c < first + base->n_components() && !is_nodal(*base); ++c)
    {
      const bool is_free = entries[c].is("free");
      if (!is_free && base->n_dofs_per_face(0) == 0)
        entries[c].fail("the element " + base->get_name() +
                        " has no unknowns on the boundary. Write 'free' for that component, and "
                        "impose its value by a term.");
      if (is_free != entries[first].is("free") ||
          (!is_free && !internal::is_number(formulas.formula(entries[c], dim), 0)))
        entries[c].fail("with the element " + base->get_name() +
                        ", only 0 can be prescribed, and only for all of its components. Use a "
                        "boundary load instead.");
    }
}
} // namespace

template <int dim>
const Discretization<dim> &WeakForm<dim>::discretization() const
{
  return contents.space;
}

template <int dim>
const FormulaReader &WeakForm<dim>::formulas() const
{
  return contents.formulas;
}

template <int dim>
Coefficient WeakForm<dim>::coefficient(const Setting &setting) const
{
  return contents.reader.vector(setting, 1).front();
}

template <int dim>
std::vector<Coefficient> WeakForm<dim>::vector(const Setting &setting) const
{
  return contents.reader.vector(setting, dim);
}

template <int dim>
std::vector<Coefficient> WeakForm<dim>::tensor(const Setting &setting) const
{
  return contents.reader.tensor(setting);
}

template <int dim>
BoundaryConditions WeakForm<dim>::boundaries(const Setting &list, const std::string &usual) const
{
  return read_named_list(list, contents.space.boundaries(), "boundary", usual);
}

template <int dim>
void WeakForm<dim>::add(const Coefficient &c, bool is_bilinear, const std::optional<Ids> &boundary,
                        const internal::Kernel<dim> &kernel, std::optional<std::size_t> source)
{
  contents.integrals.push_back({c, is_bilinear, boundary, kernel, source});
}

template <int dim>
void WeakForm<dim>::add_components(const std::vector<Coefficient> &f, const Coefficient &factor,
                                   const std::optional<Ids> &boundary,
                                   std::optional<std::size_t> source)
{
  for (unsigned int c = 0; c < f.size(); ++c)
    add(f[c] * factor, false, boundary,
        internal::linear_kernel<dim>(
            [c](const dealii::FEValuesBase<dim> &fe, unsigned int i, unsigned int q)
            { return fe.shape_value_component(i, q, c); }),
        source);
}

template <int dim>
void WeakForm<dim>::add_sources(const Setting &list, const Coefficient &factor)
{
  const std::vector<Setting> items = list.items();
  contents.count_sources(items.size(), list);
  for (std::size_t source = 0; source < items.size(); ++source)
    add_components(
        contents.reader.vector(items[source], contents.space.element().n_components(), true),
        factor, {}, items.size() > 1 ? std::optional(source) : std::nullopt);
}

template <int dim>
void WeakForm<dim>::add_boundary_loads(const BoundaryConditions &conditions,
                                       const Coefficient &factor)
{
  for (const auto &[where, ids, value] : conditions)
    add_components(contents.reader.vector(value, contents.space.element().n_components()), factor,
                   ids, {});
}

template <int dim>
void WeakForm<dim>::prescribe(const BoundaryConditions &conditions)
{
  for (const auto &[where, ids, value] : conditions)
  {
    const std::vector<Setting> entries =
        CoefficientReader::entries(value, contents.space.element().n_components());
    check_boundary_values(contents.space.element(), entries, formulas());
    for (unsigned int c = 0; c < entries.size(); ++c)
      if (!entries[c].is("free"))
        contents.prescribed.push_back({formulas().formula(entries[c], dim), entries[c], ids, c});
  }
}

template class WeakForm<1>;
template class WeakForm<2>;
template class WeakForm<3>;
} // namespace infgmres
