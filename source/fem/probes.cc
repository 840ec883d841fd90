#include "fem/probes.h"

#include "base/text.h"

#include <algorithm>

namespace infgmres
{
namespace
{
/// A box that holds a cell, with a little to spare.
struct Box
{
  Box(const CellMesh &mesh, std::size_t cell) : low(mesh.point(cell, 0)), high(low)
  {
    double size = 0;
    for (std::size_t k = 1; k < mesh.n_points(cell); ++k)
      for (int d = 0; d < 3; ++d)
      {
        low[d] = std::min(low[d], mesh.point(cell, k)[d]);
        high[d] = std::max(high[d], mesh.point(cell, k)[d]);
        size = std::max(size, high[d] - low[d]);
      }
    const double spare = size * (mesh.is_curved(cell) ? 0.2 : 1e-8);
    for (int d = 0; d < 3; ++d)
    {
      low[d] -= spare;
      high[d] += spare;
    }
  }

  bool holds(const Position &point) const
  {
    return std::equal(low.begin(), low.end(), point.begin(), std::less_equal<>()) &&
           std::equal(high.begin(), high.end(), point.begin(), std::greater_equal<>());
  }

  Position low;
  Position high;
};

/// The points by their x, so that a cell need only look at those in its slab.
using Sought = std::multimap<double, std::pair<std::size_t, Position>>;

void add_entries(const CellMesh &mesh, std::size_t cell, const Position &unit, std::size_t probe,
                 std::vector<Entry> &entries)
{
  const int *row = mesh.unknowns_of(cell);
  for (std::size_t c = 0; c < mesh.n_components(); ++c)
    for (const double value : lagrange_values(mesh.nodes[c], mesh.dimension, unit))
      entries.push_back({*row++, static_cast<int>(probe * mesh.n_components() + c), value});
}

/// A point may be so far outside a curved cell, relative to its size.
void search(const CellMesh &mesh, const Sought &sought, double curved_slack,
            std::vector<double> &times_found, std::vector<Entry> &entries)
{
  for (std::size_t cell = 0; cell < mesh.n_cells() && !sought.empty(); ++cell)
  {
    const Box box(mesh, cell);
    for (auto next = sought.lower_bound(box.low[0]);
         next != sought.end() && next->first <= box.high[0]; ++next)
    {
      const auto &[probe, point] = next->second;
      if (times_found[probe] > 0 || !box.holds(point))
        continue;
      if (const auto unit = mesh.locate(cell, point, mesh.is_curved(cell) ? curved_slack : 1e-8))
      {
        times_found[probe] = 1;
        add_entries(mesh, cell, *unit, probe, entries);
      }
    }
  }
}

/// Pass the weight of each hanging node on to the nodes that it hangs on.
std::vector<Entry> without_hanging_nodes(const std::vector<Entry> &entries,
                                         const Epetra_CrsMatrix &hanging)
{
  std::vector<Entry> mine;
  for (const Entry &entry : entries)
    if (hanging.MyGRID(entry.row))
    {
      const Row row(hanging, hanging.LRID(entry.row));
      if (row.size == 0)
        mine.push_back(entry);
      for (int k = 0; k < row.size; ++k)
        mine.push_back({hanging.GCID(row.columns[k]), entry.column, entry.value * row.values[k]});
    }
  return mine;
}
} // namespace

std::vector<Entry> probe_entries(const CellMesh &mesh, const std::vector<Setting> &points,
                                 const Context &context)
{
  std::vector<Entry> entries;
  std::vector<double> times_found(points.size());

  // A point on a curved boundary may be just outside the cell that approximates it.
  for (const double curved_slack : {1e-8, 1e-2})
  {
    Sought sought;
    for (std::size_t p = 0; p < points.size(); ++p)
      if (times_found[p] == 0)
      {
        const Position point = context.formulas.position(points[p], mesh.dimension);
        sought.insert({point[0], {p, point}});
      }
    std::vector<double> found_now(points.size());
    search(mesh, sought, curved_slack, found_now, entries);
    context.communicator.sum(found_now);
    std::transform(found_now.begin(), found_now.end(), times_found.begin(), times_found.begin(),
                   std::plus<>());
  }

  for (std::size_t p = 0; p < points.size(); ++p)
    if (times_found[p] == 0)
      points[p].fail("the point " + quote(points[p].text()) +
                     " is outside the domain. Move or remove it.");
  for (Entry &entry : entries)
    entry.value /= times_found[entry.column / mesh.n_components()];

  entries = context.communicator.concatenate(entries);
  return mesh.hanging
             ? context.communicator.concatenate(without_hanging_nodes(entries, *mesh.hanging))
             : entries;
}
} // namespace infgmres
