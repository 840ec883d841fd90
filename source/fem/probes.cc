#include "fem/probes.h"

#include "base/text.h"

#include <deal.II/base/bounding_box.h>

namespace infgmres
{
namespace
{
/// Where @p point lies in the reference cell, if it lies in @p cell.
template <int dim, typename Cell>
std::optional<dealii::Point<dim>> locate(const dealii::Mapping<dim> &mapping, const Cell &cell,
                                         const dealii::Point<dim> &point)
{
  try
  {
    const dealii::Point<dim> unit = mapping.transform_real_to_unit_cell(cell, point);
    if (dealii::GeometryInfo<dim>::is_inside_unit_cell(unit, 1e-8))
      return unit;
  }
  catch (const typename dealii::Mapping<dim>::ExcTransformationFailed &)
  {
    return std::nullopt;
  }
  return std::nullopt;
}
} // namespace

template <int dim>
std::vector<Entry> probe_entries(const Space<dim> &space, const std::vector<Setting> &points,
                                 const FormulaReader &formulas)
{
  // Sorted by x, so that a cell need only look at the points in its slab.
  std::multimap<double, std::pair<int, dealii::Point<dim>>> sought;
  for (const Setting &setting : points)
  {
    const Position position = formulas.position(setting, dim);
    dealii::Point<dim> point;
    for (int d = 0; d < dim; ++d)
      point[d] = position[d];
    sought.insert({point[0], {static_cast<int>(sought.size()), point}});
  }

  std::vector<Entry> entries;
  std::vector<double> times_found(points.size());
  std::vector<dealii::types::global_dof_index> indices(space.element().n_dofs_per_cell());
  for (auto cell = space.cells().begin(); cell != space.cells().end() && !sought.empty(); ++cell)
  {
    dealii::BoundingBox<dim> box = (*cell)->bounding_box();
    box.extend(1e-8 * (*cell)->diameter());
    for (auto next = sought.lower_bound(box.lower_bound(0));
         next != sought.end() && next->first <= box.upper_bound(0); ++next)
    {
      const auto &[column, point] = next->second;
      if (times_found[column] > 0 || !box.point_inside(point))
        continue;
      if (const auto unit = locate(space.mapping(), *cell, point))
      {
        times_found[column] = 1;
        (*cell)->get_dof_indices(indices);
        for (unsigned int i = 0; i < indices.size(); ++i)
          entries.push_back(
              {static_cast<int>(indices[i]), column, space.element().shape_value(i, *unit)});
      }
    }
  }

  space.communicator().sum(times_found);
  for (std::size_t p = 0; p < points.size(); ++p)
    if (times_found[p] == 0)
      points[p].fail("the point " + quote(points[p].text()) +
                     " is outside the domain. Move or remove it.");
  for (Entry &entry : entries)
    entry.value /= times_found[entry.column];
  return space.communicator().concatenate(entries);
}

template std::vector<Entry> probe_entries(const Space<1> &, const std::vector<Setting> &,
                                          const FormulaReader &);
template std::vector<Entry> probe_entries(const Space<2> &, const std::vector<Setting> &,
                                          const FormulaReader &);
template std::vector<Entry> probe_entries(const Space<3> &, const std::vector<Setting> &,
                                          const FormulaReader &);
} // namespace infgmres
