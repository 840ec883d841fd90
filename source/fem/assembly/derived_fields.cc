// The stresses of a law, from the points of the quadrature to the nodes of each cell.

#include "algebra/vectors/maps.h"
#include "fem/assembly/law_tables.h"
#include "fem/discretization/hanging_nodes.h"

namespace infgmres
{
namespace
{
/// From values at the points of an element to those at the nodes of the nearest of the @p
/// polynomials.
const PointTable &fit_by(const LagrangeCell &polynomials, const UnitElement &unit)
{
  thread_local std::map<std::pair<const LagrangeCell *, const UnitElement *>, PointTable> known;
  PointTable &fit = known[{&polynomials, &unit}];
  if (fit.empty())
  {
    const PointTable values = unit_element(polynomials).tabulate(unit.points)[0];
    PointTable weighted(values.n(), values.m());
    for (unsigned int q = 0; q < values.m(); ++q)
      for (unsigned int k = 0; k < values.n(); ++k)
        weighted(k, q) = unit.weights[q] * values(q, k);
    PointTable inverse = product(weighted, values);
    inverse.gauss_jordan();
    fit = product(inverse, weighted);
  }
  return fit;
}

/// The rows of one stress at the nodes, with a column for each unknown.
template <int dim>
PointTable nodal_rows(const Strains &stresses, unsigned int row, const PointTable &fit,
                      const LocalCell &cell, const typename LocalCells<dim>::Unknowns &unknowns)
{
  const std::size_t n = cell.unit.nodes.size();
  PointTable rows(fit.m(), stresses.n_components() * n);
  for (unsigned int c = 0; c < stresses.n_components(); ++c)
    if (const PointTable *table = stresses.find(row, c))
      rows.fill(product(fit, *table), 0, c * n);
  return unknowns.combination.empty() ? rows : product(rows, unknowns.combination);
}

/// Add the terms of one law to the @p field, whose values are on these @p nodes.
template <int dim>
void add_terms_of(const FormContents<dim> &form, const FieldLaw &one, const FieldMesh &mesh,
                  const Epetra_Map &nodes, const Epetra_Map &columns, DerivedField &field)
{
  const Space<dim> &space = form.space;
  const Sites<dim> sites = cells_and_sheets(space, all_ids(form.region_names), {});
  const LocalCells<dim> cells(space, one.scope);
  const std::vector<int> starts = mesh.starts_of(field);
  const HangingNodes hanging(space.hanging_nodes());
  const double unit = space.unit_of(one.scope.first);
  LawTables tables(form, one.law, cells, sites);
  std::vector<std::vector<Entry>> entries(tables.parts.size());
  const auto add_site = [&](std::size_t e)
  {
    const LocalCell cell = cells(sites.list[e]);
    const auto unknowns = cells.unknowns(sites.list[e]);
    const PointTable &fit = fit_by(mesh.polynomials(e, field), cell.unit);
    tables.evaluate(cell, cells.n_components(sites.list[e]), false);
    for (std::size_t p = 0; p < entries.size(); ++p)
      for (unsigned int c = 0; c < field.components.size() && tables.parts[p].is_used; ++c)
      {
        const PointTable rows = nodal_rows<dim>(tables.parts[p].stresses, c, fit, cell, unknowns);
        const double rounding = 1e-15 * rows.linfty_norm();
        for (unsigned int i = 0; i < rows.m(); ++i)
          for (unsigned int j = 0; j < rows.n(); ++j)
            if (std::abs(rows(i, j)) > rounding)
              hanging.expand(unknowns.numbers[j],
                             [&](int unknown, double weight)
                             {
                               entries[p].push_back({nodes.GID(starts[e] + c * rows.m() + i),
                                                     unknown, unit * weight * rows(i, j)});
                             });
      }
  };
  space.communicator().together(
      [&]
      {
        for (std::size_t e = 0; e < sites.list.size(); ++e)
          if (one.law.regions.count(sites.list[e].region()) > 0)
            add_site(e);
      });
  for (std::size_t p = 0; p < entries.size(); ++p)
    if (space.communicator().any(!entries[p].empty()))
      field.terms.push_back({tables.parts[p].unit * tables.parts[p].function,
                             make_matrix(nodes, columns, std::exchange(entries[p], {}))});
}
} // namespace

template <int dim>
void add_derived_fields(const FormContents<dim> &form, const Epetra_Map &rows, FieldMesh &mesh)
{
  std::set<std::string> offered;
  for (const auto &[quantity, law] : form.derived)
    offered.insert(quantity.name);
  for (const std::string &name :
       derived_names(form.requirements.output_key("Probe quantities"), offered))
  {
    std::map<std::string, std::vector<const std::pair<DerivedQuantity, FieldLaw> *>> by_suffix;
    for (const auto &one : form.derived)
      if (one.first.name == name)
        by_suffix[one.first.suffix].push_back(&one);
    for (const auto &[suffix, all] : by_suffix)
    {
      const DerivedQuantity &quantity = all.front()->first;
      DerivedField field{name, quantity.components, quantity.unit, quantity.is_stress, suffix, {},
                         {}};
      if (!field.is_valid())
        throw InputError("the derived quantity " + quote(name) +
                         " is neither a vector nor a stress. Give it up to 3 components, or 6, "
                         "with plain names.");
      for (const auto *one : all)
        field.regions.merge(Ids(one->second.law.regions));
      const Epetra_Map nodes =
          consecutive_map(mesh.starts_of(field).back(), form.space.communicator());
      for (const auto *one : all)
        add_terms_of(form, one->second, mesh, nodes, rows, field);
      mesh.derived.push_back(std::move(field));
    }
  }
}

template void add_derived_fields(const FormContents<1> &, const Epetra_Map &, FieldMesh &);
template void add_derived_fields(const FormContents<2> &, const Epetra_Map &, FieldMesh &);
template void add_derived_fields(const FormContents<3> &, const Epetra_Map &, FieldMesh &);
} // namespace infgmres
