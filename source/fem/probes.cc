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
  Box(const CellMesh &mesh, std::size_t cell) : low(mesh.corner(cell, 0)), high(low)
  {
    double size = 0;
    for (std::size_t c = 1; c < mesh.corners_per_cell(); ++c)
      for (int d = 0; d < 3; ++d)
      {
        low[d] = std::min(low[d], mesh.corner(cell, c)[d]);
        high[d] = std::max(high[d], mesh.corner(cell, c)[d]);
        size = std::max(size, high[d] - low[d]);
      }
    for (int d = 0; d < 3; ++d)
    {
      low[d] -= 1e-8 * size;
      high[d] += 1e-8 * size;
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
} // namespace

std::vector<Entry> probe_entries(const CellMesh &mesh, const std::vector<Setting> &points,
                                 const Context &context)
{
  // Sorted by x, so that a cell need only look at the points in its slab.
  std::multimap<double, std::pair<int, Position>> sought;
  for (const Setting &setting : points)
  {
    const Position point = context.formulas.position(setting, mesh.dimension);
    sought.insert({point[0], {static_cast<int>(sought.size()), point}});
  }

  std::vector<Entry> entries;
  std::vector<double> times_found(points.size());
  for (std::size_t cell = 0; cell < mesh.n_cells() && !sought.empty(); ++cell)
  {
    const Box box(mesh, cell);
    for (auto next = sought.lower_bound(box.low[0]);
         next != sought.end() && next->first <= box.high[0]; ++next)
    {
      const auto &[column, point] = next->second;
      const auto unit =
          times_found[column] == 0 && box.holds(point) ? mesh.locate(cell, point) : std::nullopt;
      if (!unit)
        continue;
      times_found[column] = 1;
      const int *row = &mesh.unknowns[cell * mesh.nodes_per_cell()];
      for (const double value : mesh.shape_values(*unit))
        entries.push_back({*row++, column, value});
    }
  }

  context.communicator.sum(times_found);
  for (std::size_t p = 0; p < points.size(); ++p)
    if (times_found[p] == 0)
      points[p].fail("the point " + quote(points[p].text()) +
                     " is outside the domain. Move or remove it.");
  for (Entry &entry : entries)
    entry.value /= times_found[entry.column];
  return context.communicator.concatenate(entries);
}
} // namespace infgmres
