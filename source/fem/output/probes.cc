#include "fem/output/probes.h"

#include "fem/output/fields.h"

#include <algorithm>

namespace infgmres
{
namespace
{
/// What a vector at the @p node contributes at the location, if the mapped @p vector is a
/// polynomial in the unit cell.
Position carried(const Position &v, const FieldMesh::MappedVector &vector, const Jacobian &node,
                 const Jacobian &location)
{
  const auto &[a, b, c] = location.columns;
  if (vector.is_covariant)
    return 1 / location.determinant() *
           (dot(node.columns[0], v) * cross(b, c) + dot(node.columns[1], v) * cross(c, a) +
            dot(node.columns[2], v) * cross(a, b));
  const Position unit = node.determinant() / location.determinant() * node.solve(v);
  return unit[0] * a + unit[1] * b + unit[2] * c;
}

/// Add the weights of the nodal values of the component @p c.
void add_weights(const FieldMesh &mesh, const Location &at, std::size_t c,
                 std::vector<Entry> &entries)
{
  const auto column = [&](std::size_t own)
  { return static_cast<int>(at.point * mesh.n_components() + own); };
  const int *node = mesh.nodes_of(at.cell, c);
  const auto vector = std::find_if(mesh.mapped_vectors.begin(), mesh.mapped_vectors.end(),
                                   [&](const auto &one)
                                   { return one.first <= c && c < one.first + mesh.dimension; });
  const CellGeometry geometry = mesh.geometry(at.cell);
  const std::vector<double> weights = mesh.polynomials(at.cell, c).values(at.unit);
  for (std::size_t k = 0; k < weights.size(); ++k, ++node)
  {
    if (vector == mesh.mapped_vectors.end())
    {
      entries.push_back({*node, column(c), at.share * weights[k]});
      continue;
    }
    Position v{};
    v[c - vector->first] = at.share * weights[k];
    v = carried(v, *vector, geometry.jacobian(mesh.polynomials(at.cell, c).points()[k]),
                geometry.jacobian(at.unit));
    for (std::size_t d = 0; d < mesh.dimension; ++d)
      entries.push_back({*node, column(vector->first + d), v[d]});
  }
}

/// Pass the weight of each of this rank's nodal values on to the unknowns that make it up.
std::vector<Entry> on_unknowns(const std::vector<Entry> &entries, const Epetra_CrsMatrix &sampling)
{
  std::vector<Entry> mine;
  for (const Entry &entry : entries)
    if (sampling.MyGRID(entry.row))
    {
      const Row row(sampling, sampling.LRID(entry.row));
      for (int k = 0; k < row.size; ++k)
        mine.push_back({sampling.GCID(row.columns[k]), entry.column, entry.value * row.values[k]});
    }
  return mine;
}

/// Warn of probes between cells that have different stresses on any mesh.
void warn_of_joints(const FieldMesh &mesh, const DerivedField &stress,
                    const std::vector<Location> &locations, std::size_t n_points,
                    const Context &context)
{
  struct Side
  {
    std::size_t point;
    unsigned int region;
    Position normal;
  };
  std::vector<Side> sides;
  for (const Location &at :
       best_of(locations, n_points, context.communicator,
               [&](std::size_t cell) { return stress.regions.count(mesh.region(cell)) > 0; }))
    sides.push_back({at.point, mesh.region(at.cell),
                     mesh.is_sheet(at.cell)
                         ? mesh.geometry(at.cell).jacobian(at.unit).normal(mesh.dimension)
                         : Position{1, 0, 0}});
  std::map<std::size_t, Side> first;
  std::set<std::size_t> points;
  for (const Side &side : context.communicator.concatenate(sides))
    if (const Side &other = first.try_emplace(side.point, side).first->second;
        other.region != side.region || dot(other.normal, side.normal) < 0.9)
      points.insert(side.point);
  for (const std::size_t p : points)
    context.log.warn("probe " + std::to_string(p + 1) +
                     " is on a fold or between regions, so its stress is the mean of the sides, "
                     "and may be far below the largest. Move it a little into one of them.");
}

/// For each point, the functionals of the components of a derived @p field. Their columns go to the
/// @p probes.
std::vector<std::vector<Functional>> derived_at(const FieldMesh &mesh, const DerivedField &field,
                                                const std::vector<Location> &locations,
                                                std::size_t n_points, const Communicator &ranks,
                                                Observables &probes)
{
  const std::size_t width = field.components.size();
  const std::vector<int> starts = mesh.starts_of(field);
  std::vector<Entry> nodal;
  for (const Location &at :
       best_of(locations, n_points, ranks,
               [&](std::size_t cell) { return starts[cell + 1] > starts[cell]; }))
  {
    const std::vector<double> weights = mesh.polynomials(at.cell, field).values(at.unit);
    for (std::size_t k = 0; k < width * weights.size(); ++k)
      nodal.push_back({starts[at.cell] + static_cast<int>(k),
                       static_cast<int>(at.point * width + k / weights.size()),
                       at.share * weights[k % weights.size()]});
  }

  std::vector<std::vector<Functional>> result(n_points);
  for (std::size_t p = 0; p < n_points; ++p)
    for (const std::string &component : field.components)
      result[p].push_back({"probe" + std::to_string(p + 1) + "_" + component + field.suffix,
                           false,
                           {},
                           field.unit,
                           "probe" + std::to_string(p + 1) + "_" + field.name + field.suffix});
  for (const auto &[function, matrix] : field.terms)
  {
    std::vector<Entry> own = nodal;
    for (Entry &entry : own)
      entry.row = matrix->GRID(entry.row);
    std::map<std::size_t, std::vector<Entry>> columns;
    for (const Entry &entry : ranks.concatenate(on_unknowns(own, *matrix)))
      columns[entry.column].push_back(entry);
    for (const auto &[column, entries] : columns)
      result[column / width][column % width].terms.push_back(
          {function, probes.add_column(entries)});
  }
  return result;
}
} // namespace

std::vector<Entry> weights_at(const FieldMesh &mesh, const std::vector<Location> &locations,
                              std::size_t n_points, const Communicator &ranks)
{
  std::vector<Entry> entries;
  for (std::size_t c = 0; c < mesh.n_components(); ++c)
    for (const Location &one : best_of(locations, n_points, ranks,
                                       [&](std::size_t cell) { return mesh.lives_in(c, cell); }))
      add_weights(mesh, one, c, entries);
  entries = ranks.concatenate(entries);
  return mesh.sampling ? ranks.concatenate(on_unknowns(entries, *mesh.sampling)) : entries;
}

Observables probes_at(const FieldMesh &mesh, const std::vector<Setting> &points,
                      const Context &context)
{
  const Communicator &ranks = context.communicator;
  const std::vector<Location> locations =
      locate_points(mesh, points, context.formulas, ranks, &context.log);
  Observables probes;
  probes.entries = weights_at(mesh, locations, points.size(), ranks);
  std::set<std::size_t> used;
  for (const Entry &entry : probes.entries)
    used.insert(entry.column);

  const std::vector<std::string> suffixes = component_suffixes(mesh.field_names);
  for (std::size_t p = 0; p < points.size(); ++p)
    for (const std::string &suffix : suffixes)
    {
      Functional &probe = probes.functionals.emplace_back(
          Functional{"probe" + std::to_string(p + 1) + suffix, false, {}});
      if (const std::size_t column = probes.n_columns++; used.count(column) > 0)
        probe.terms.push_back({1, column});
    }

  std::vector<std::vector<std::vector<Functional>>> derived;
  for (const DerivedField &field : mesh.derived)
  {
    derived.push_back(derived_at(mesh, field, locations, points.size(), ranks, probes));
    if (field.is_stress && field.suffix.empty())
      warn_of_joints(mesh, field, locations, points.size(), context);
  }
  for (std::size_t p = 0; p < points.size(); ++p)
    for (const auto &field : derived)
      probes.functionals.insert(probes.functionals.end(), field[p].begin(), field[p].end());
  return probes;
}
} // namespace infgmres
