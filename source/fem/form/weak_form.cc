#include "fem/assembly/form_contents.h"
#include "fem/coefficients/named_lists.h"
#include "fem/output/fields.h"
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

template <int dim>
internal::Kernel<dim> component_kernel(unsigned int c)
{
  return internal::linear_kernel<dim>(
      [c](const dealii::FEValuesBase<dim> &fe, unsigned int i, unsigned int q)
      { return fe.shape_value_component(i, q, c); });
}
} // namespace

template <int dim>
WeakForm<dim> WeakForm<dim>::field(const std::string &name, const Ids &regions)
{
  WeakForm restricted(contents);
  for (const NamedField &one : fields_named(contents.space.field_names()))
    if (one.name == name)
    {
      restricted.scope = {static_cast<unsigned int>(one.first_component),
                          static_cast<unsigned int>(one.n_components), regions};
      contents.fields.push_back(restricted.scope);
      return restricted;
    }
  throw InputError("the model has no field " + quote(name) +
                   ". Give a name from its field_names().");
}

template <int dim>
void WeakForm<dim>::set_scales(double unit, double weight)
{
  if (!is_nodal(contents.space.element()) || !std::isnormal(unit) || !std::isnormal(weight))
    throw InputError(
        "set_scales() needs Lagrange elements, and numbers that are finite and not 0.");
  for (unsigned int c = scope.first; c < scope.first + n_components(); ++c)
  {
    contents.units[c] = unit;
    contents.weights[c] = weight;
  }
}

template <int dim>
SweepPoint WeakForm<dim>::typical_value() const
{
  return contents.requirements.typical_value();
}

template <int dim>
std::vector<Complex> WeakForm<dim>::constants_in(const Coefficient &c) const
{
  std::vector<Complex> constants;
  for (const auto &[formula, regions] : c.pieces())
    if (!internal::Node::of(formula).has_mu && formula.space_dimension() == 0)
      for (const Combination &combination : formula.depends_on_mu()
                                                ? combinations_of(contents.requirements.values)
                                                : std::vector<Combination>(1))
        constants.push_back(formula.at({0, combination}));
  return constants;
}

template <int dim>
unsigned int WeakForm<dim>::n_components() const
{
  return std::min(scope.count, contents.space.element().n_components());
}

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
  return contents.reader(scope).vector(setting, 1).front();
}

template <int dim>
std::vector<Coefficient> WeakForm<dim>::vector(const Setting &setting) const
{
  return contents.reader(scope).vector(setting, dim);
}

template <int dim>
std::vector<Coefficient> WeakForm<dim>::tensor(const Setting &setting) const
{
  return contents.reader(scope).tensor(setting);
}

template <int dim>
BoundaryConditions WeakForm<dim>::boundaries(const Setting &list, const std::string &usual) const
{
  const Space<dim> &space = contents.space;
  Names names = space.boundaries();
  for (const auto &[name, ids] : space.inner_faces())
    if (std::none_of(space.boundaries().begin(), space.boundaries().end(),
                     [&name = name](const auto &outer) { return fold(outer.first) == fold(name); }))
      names[name] = ids;
  BoundaryConditions conditions = read_named_list(list, names, "boundary", usual);
  make_exclusive(contents.periodic_boundaries, conditions);
  for (auto &[where, ids, value] : conditions)
  {
    for (const auto &[id, regions] : space.mesh().outline().regions)
      if (std::none_of(regions.begin(), regions.end(),
                       [&](unsigned int region) { return scope.covers(region); }))
        ids.erase(id);
    if (where.is("all"))
      ids.erase(ids.lower_bound(first_inner_face_id), ids.end());
    else if (!ids.empty() && *ids.rbegin() >= first_inner_face_id)
    {
      const auto sites = sites_of(space, OnBoundary{ids}, scope).list;
      if (space.communicator().any(std::any_of(sites.begin(), sites.end(),
                                               [](const auto &site) { return site.share < 1; })))
        where.fail(quote(where.text()) +
                   " is made of inner faces with the same field on both sides, so it is no "
                   "boundary. Name another, or slit the mesh there, as 'Thin walls' does.");
      if (space.communicator().all(sites.empty()))
        ids.clear();
    }
    if (ids.empty() && !where.is("all"))
      where.fail(quote(where.text()) +
                 " does not border on the regions that this key is about. Remove it.");
  }
  return conditions;
}

template <int dim>
BoundaryConditions WeakForm<dim>::inner_faces(const Setting &list, const std::string &usual) const
{
  return read_named_list(list, contents.space.inner_faces(), "inner face", usual);
}

template <int dim>
BoundaryConditions WeakForm<dim>::by_region(const Setting &list) const
{
  BoundaryConditions values = read_named_list(list, contents.space.regions(), "region");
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

template <int dim>
void WeakForm<dim>::add(const Coefficient &c, bool is_bilinear, const std::optional<Ids> &boundary,
                        const internal::Kernel<dim> &kernel, std::optional<std::size_t> source)
{
  contents.integrals.push_back({c, is_bilinear, boundary, kernel, source, scope});
}

template <int dim>
void WeakForm<dim>::add_jump(const Coefficient &c, const Ids &faces,
                             const internal::Kernel<dim> &kernel)
{
  add(c, true, faces, kernel);
  contents.integrals.back().is_jump = true;
}

template <int dim>
void WeakForm<dim>::add_between(const Coefficient &c, const BetweenRegions &where,
                                const internal::Kernel<dim> &kernel)
{
  contents.integrals.push_back({c, true, {}, kernel, {}, {}, where});
}

template <int dim>
void WeakForm<dim>::add_components(const std::vector<Coefficient> &f, const Coefficient &factor,
                                   const std::optional<Ids> &boundary,
                                   std::optional<std::size_t> source)
{
  for (unsigned int c = 0; c < f.size(); ++c)
    add(f[c] * factor, false, boundary, component_kernel<dim>(scope.first + c), source);
}

template <int dim>
void WeakForm<dim>::add_sources(const Setting &list, const Coefficient &factor)
{
  const std::vector<Setting> items = list.items();
  contents.count_sources(items.size(), list);
  for (std::size_t source = 0; source < items.size(); ++source)
    add_components(contents.reader(scope).vector(items[source], n_components(), true), factor, {},
                   items.size() > 1 ? std::optional(source) : std::nullopt);
}

template <int dim>
void WeakForm<dim>::add_point_sources(const Setting &list, const Coefficient &factor)
{
  const std::vector<Setting> items = list.items();
  contents.count_sources(items.size(), list);
  for (std::size_t source = 0; source < items.size(); ++source)
  {
    const auto [point, strength] = items[source].split_once(':', "'coordinates: strength'");
    const std::vector<Setting> entries = CoefficientReader::entries(strength, n_components());
    for (unsigned int c = 0; c < entries.size(); ++c)
      contents.integrals.push_back(
          {Coefficient(formulas().formula(entries[c], dim), strength) * factor,
           false,
           {},
           component_kernel<dim>(scope.first + c),
           items.size() > 1 ? std::optional(source) : std::nullopt,
           scope,
           AtPoint{point}});
  }
}

template <int dim>
void WeakForm<dim>::add_boundary_loads(const BoundaryConditions &conditions,
                                       const Coefficient &factor)
{
  for (const auto &[where, ids, value] : conditions)
    add_components(contents.reader(scope).vector(value, n_components()), factor, ids, {});
}

template <int dim>
void WeakForm<dim>::prescribe(const BoundaryConditions &conditions)
{
  for (const auto &[where, ids, value] : conditions)
  {
    std::vector<Setting> entries(contents.space.element().n_components(), Setting("", "free"));
    const std::vector<Setting> own = CoefficientReader::entries(value, n_components());
    std::copy(own.begin(), own.end(), entries.begin() + scope.first);
    check_boundary_values(contents.space.element(), entries, formulas());
    for (unsigned int c = 0; c < entries.size(); ++c)
      if (!entries[c].is("free"))
        contents.prescribed.push_back({formulas().formula(entries[c], dim), entries[c], ids, c,
                                       scope, !where.is("all"), true});
  }
}

template <int dim>
void WeakForm<dim>::fix_on_axis(unsigned int component)
{
  if (contents.space.is_axisymmetric())
    contents.prescribed.push_back(
        {0, {}, all_ids(contents.space.boundaries()), scope.first + component, scope, true, false});
}

template <int dim>
void WeakForm<dim>::add_limit(const Formula &function, double bound, const std::string &warning)
{
  contents.limits.push_back({function, bound, warning});
}

template class WeakForm<1>;
template class WeakForm<2>;
template class WeakForm<3>;
} // namespace infgmres
