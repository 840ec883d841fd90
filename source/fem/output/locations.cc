#include "fem/output/locations.h"

#include "base/text.h"

#include <algorithm>

namespace infgmres
{
namespace
{
/// A point that is outside a cell by this share of its size counts as inside.
constexpr double rounding_slack = 1e-8;

/// A box that holds a cell, with a little to spare.
Bounds bounds_of_cell(const CellGeometry &cell, double slack)
{
  const Bounds tight = bounds_of(cell.points);
  return tight.widened(tight.diagonal() * (cell.polynomials.degree() > 1 ? 0.2 : slack));
}

/// The points by their x, so that a cell need only look at those in its slab.
using Sought = std::multimap<double, std::pair<std::size_t, Position>>;

/// How far outside a cell a point may be, relative to the cell's size.
struct Slack
{
  double straight;
  double curved;
};

void search(const FieldMesh &mesh, const Sought &sought, Slack slack, std::vector<Location> &found)
{
  for (std::size_t cell = 0; cell < mesh.n_cells() && !sought.empty(); ++cell)
  {
    if (mesh.is_sheet(cell))
      continue;
    const CellGeometry geometry = mesh.geometry(cell);
    const Bounds box = bounds_of_cell(geometry, slack.straight);
    for (auto next = sought.lower_bound(box.low[0]);
         next != sought.end() && next->first <= box.high[0]; ++next)
      if (const auto &[number, point] = next->second; box.holds(point))
        if (const auto unit =
                geometry.locate(point, mesh.is_curved(cell) ? slack.curved : slack.straight))
          found.push_back({number, cell, *unit});
  }
}

/// Leave of the points that are outside the mesh only the cells that they are nearest to.
void keep_nearest(const FieldMesh &mesh, const std::vector<Setting> &points,
                  const Communicator &ranks, Log &log, std::vector<Location> &found)
{
  const auto gap_of = [&](const Location &one)
  { return mesh.geometry(one.cell).polynomials.unit_cell().distance(one.unit); };
  std::map<std::size_t, double> least;
  std::vector<std::array<double, 2>> gaps;
  for (const Location &one : found)
    gaps.push_back({static_cast<double>(one.point), gap_of(one)});
  for (const auto &[point, gap] : ranks.concatenate(gaps))
  {
    double &own = least.try_emplace(static_cast<std::size_t>(point), gap).first->second;
    own = std::min(own, gap);
  }
  found.erase(std::remove_if(found.begin(), found.end(),
                             [&](const Location &one)
                             { return gap_of(one) > least.at(one.point) + rounding_slack; }),
              found.end());
  for (const auto &[point, gap] : least)
    log.print("The probe " + quote(points[point].text()) + " is " + rounded_text(100 * gap, 2) +
              "% of a cell outside the mesh, as on a round wall of flat facets. It is read from "
              "the nearest cell.");
}

/// The foot of a @p point on a face, by Gauss and Newton's method, and their relative distance.
std::pair<Position, double> foot_on(const CellGeometry &face, const Position &point)
{
  constexpr int n_steps = 12;
  const UnitCell &cell = face.polynomials.unit_cell();
  const double size = bounds_of(face.points).diagonal();
  Position unit = cell.interior().middle;
  double height = 0;
  for (int step = 0; step < n_steps; ++step)
  {
    Jacobian slopes = face.jacobian(unit);
    const Position normal = cross(slopes.columns[0], slopes.columns[cell.dimension == 1 ? 2 : 1]);
    slopes.columns[cell.dimension] = size / length(normal) * normal;
    Position change = slopes.solve(point - face(unit));
    height = std::exchange(change[cell.dimension], 0);
    unit = unit + change;
  }
  return {unit, std::max(std::abs(height), cell.distance(unit))};
}

void search_sheets(const FieldMesh &mesh, const Sought &sought, double slack,
                   std::vector<Location> &found)
{
  for (std::size_t cell = 0; cell < mesh.n_cells(); ++cell)
    if (mesh.is_sheet(cell))
    {
      const CellGeometry geometry = mesh.geometry(cell);
      const Bounds box = bounds_of_cell(geometry, slack);
      for (const auto &[x, one] : sought)
        if (box.holds(one.second))
          if (const auto [unit, gap] = foot_on(geometry, one.second); gap < slack)
            found.push_back({one.first, cell, unit, gap});
    }
}

/// Those of the @p points that no rank has @p found.
Sought missing(const std::vector<Position> &points, const std::vector<Location> &found,
               const Communicator &ranks)
{
  std::vector<double> times_found(points.size());
  for (const Location &one : found)
    ++times_found[one.point];
  ranks.sum(times_found);
  Sought sought;
  for (std::size_t p = 0; p < points.size(); ++p)
    if (times_found[p] == 0)
      sought.insert({points[p][0], {p, points[p]}});
  return sought;
}
} // namespace

std::vector<Location> locate_in_cells(const FieldMesh &mesh, const std::vector<Position> &points,
                                      const Communicator &communicator)
{
  // A point on a curved boundary may be just outside the cell that approximates it.
  constexpr double boundary_slack = 1e-2;
  std::vector<Location> found;
  for (const double curved : {rounding_slack, boundary_slack})
    search(mesh, missing(points, found, communicator), {rounding_slack, curved}, found);
  return found;
}

std::vector<Location> locate_points(const FieldMesh &mesh, const std::vector<Setting> &points,
                                    const FormulaReader &formulas, const Communicator &communicator,
                                    Log *log)
{
  constexpr double facet_slack = 0.15;
  const double sheet_slack = log != nullptr ? 0.05 : 0.02;
  std::vector<Position> places;
  for (const Setting &point : points)
    places.push_back(formulas.position(point, mesh.dimension));
  std::vector<Location> found = locate_in_cells(mesh, places, communicator);
  if (log != nullptr)
  {
    std::vector<Location> more;
    search(mesh, missing(places, found, communicator), {facet_slack, facet_slack}, more);
    keep_nearest(mesh, points, communicator, *log, more);
    found.insert(found.end(), more.begin(), more.end());
  }
  search_sheets(mesh, missing(places, {}, communicator), sheet_slack, found);

  std::set<std::size_t> outside;
  for (const auto &[x, one] : missing(places, found, communicator))
    outside.insert(one.first);
  for (const std::size_t p : outside)
    points[p].fail("the point " + quote(points[p].text()) +
                   " is outside the domain. Move or remove it.");
  return found;
}

std::vector<Location> best_of(const std::vector<Location> &found, std::size_t n_points,
                              const Communicator &communicator,
                              const std::function<bool(std::size_t)> &suit)
{
  constexpr double as_good = 1e-5;
  const auto score = [](const Location &one) {
    return !one.gap ? 0 : *one.gap < as_good ? -1 : 1 + *one.gap;
  };
  std::vector<std::array<double, 2>> scores;
  for (const Location &one : found)
    if (suit(one.cell))
      scores.push_back({static_cast<double>(one.point), score(one)});
  scores = communicator.concatenate(scores);
  std::vector<double> least(n_points, INFINITY);
  for (const auto &[point, own] : scores)
    least[static_cast<std::size_t>(point)] = std::min(least[static_cast<std::size_t>(point)], own);
  std::vector<double> counts(n_points);
  for (const auto &[point, own] : scores)
    counts[static_cast<std::size_t>(point)] +=
        own <= least[static_cast<std::size_t>(point)] + as_good ? 1 : 0;

  std::vector<Location> best;
  for (const Location &one : found)
    if (suit(one.cell) && score(one) <= least[one.point] + as_good)
      best.emplace_back(one).share = 1 / counts[one.point];
  return best;
}
} // namespace infgmres
