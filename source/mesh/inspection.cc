#include "mesh/inspection.h"

#include "mesh/position.h"

#include <boost/geometry/index/rtree.hpp>
#include <boost/geometry/strategies/strategies.hpp>

namespace infgmres
{
namespace
{
/// The length, area or volume that so many @p edges span.
double span_of(const std::array<Position, 3> &edges, unsigned int count)
{
  const Position normal = cross(edges[0], edges[1]);
  return std::array{1.0, length(edges[0]), length(normal), std::abs(dot(normal, edges[2]))}[count];
}

/// By Gauss's rule along each axis of a cube. The other shapes are cubes with some corners merged.
double size_of(const UnitCell::Part &part, const CoarseMesh::Cell &cell, const CellMap &map)
{
  const unsigned int n_axes = part.dimension;
  const auto corner = [&](unsigned int k) { return cell.unit_cell().corners[part.corners[k]]; };
  std::array<Position, 3> edges{};
  if (UnitCell::of(part.shape).is_simplex() && map.is_straight)
  {
    for (unsigned int d = 0; d < n_axes; ++d)
      edges[d] = map.place(corner(d + 1)) - map.place(corner(0));
    return span_of(edges, n_axes) / std::tgamma(n_axes + 1);
  }

  constexpr std::array<std::string_view, 8> merged_corners{
      "0", "01", "0122", "0123", "01223333", "01234444", "01223455", "01234567"};
  const std::string_view corners = merged_corners.at(static_cast<std::size_t>(part.shape));
  const auto place = [&](const Position &t)
  {
    const std::array<double, 8> weights = UnitCell::of(Shape::hexahedron).weights(t);
    Position unit{};
    for (std::size_t c = 0; c < corners.size(); ++c)
      unit = unit + weights[c] * corner(corners[c] - '0');
    return map.place(unit);
  };
  using Rule = std::vector<std::pair<double, double>>;
  static const Rule two{{0.5 - std::sqrt(1 / 12.0), 0.5}, {0.5 + std::sqrt(1 / 12.0), 0.5}};
  static const Rule three{
      {0.5 - std::sqrt(0.15), 5 / 18.0}, {0.5, 8 / 18.0}, {0.5 + std::sqrt(0.15), 5 / 18.0}};
  const Rule &rule = cell.patch && cell.patch->basis->degree() > 2 ? three : two;
  const auto n_points = static_cast<std::size_t>(std::pow(rule.size(), n_axes));

  constexpr double step = 1e-6;
  double size = 0;
  for (std::size_t point = 0; point < n_points; ++point)
  {
    Position t{};
    double weight = 1;
    for (std::size_t d = 0, digits = point; d < n_axes; ++d, digits /= rule.size())
    {
      t[d] = rule[digits % rule.size()].first;
      weight *= rule[digits % rule.size()].second;
    }
    const Position here = place(t);
    for (unsigned int d = 0; d < n_axes; ++d)
    {
      Position ahead = t;
      ahead[d] += step;
      edges[d] = 1 / step * (place(ahead) - here);
    }
    size += weight * span_of(edges, n_axes);
  }
  return size;
}

/// "Regions, with their areas: air 2, foam 1". A number that also has a name is left out.
std::string list_sizes(const std::string &what, unsigned int dimension, const Names &names,
                       const std::map<unsigned int, double> &sizes)
{
  constexpr std::size_t most_names = 30;
  std::set<Ids> named;
  for (const auto &[name, ids] : names)
    if (!parse_number(name))
      named.insert(ids);
  std::vector<std::string> items;
  for (const auto &[name, ids] : names)
  {
    double size = 0;
    for (const unsigned int id : ids)
      size += sizes.count(id) > 0 ? sizes.at(id) : 0;
    if (size > 0 && !(parse_number(name) && named.count(ids) > 0))
      items.push_back(quote(name) + " " + rounded_text(size, 4));
  }
  if (const std::size_t count = items.size(); count > most_names)
  {
    items.resize(most_names);
    items.push_back("and " + std::to_string(count - most_names) + " more");
  }
  return what + ", with their " + std::array{"points", "lengths", "areas", "volumes"}[dimension] +
         ": " + join(items);
}

/// A face on the boundary, as a fan about its center.
struct Fan
{
  Fan(const CoarseMesh &mesh, const Border &border) : cell(border.cell)
  {
    const std::array<unsigned int, 8> &vertices = mesh.cells[cell].vertices;
    for (const unsigned int c : border.face->corners)
      rim.push_back(mesh.vertices[vertices[c]]);
    if (rim.size() == 4)
      std::swap(rim[2], rim[3]);
    for (const Position &corner : rim)
      center = center + 1.0 / static_cast<double>(rim.size()) * corner;

    // So that the two sides of a thin plate do not touch, its thickness counts too.
    constexpr double share = 1e-3;
    for (unsigned int c = 1; c < mesh.cells[cell].n_corners(); ++c)
      for (unsigned int other = 0; other < c; ++other)
        slack = std::min(
            slack, share * length(mesh.vertices[vertices[c]] - mesh.vertices[vertices[other]]));
  }

  bool holds(const Position &point, double distance) const
  {
    const Position v = point - center;
    if (length(v) <= distance || rim.size() == 1)
      return length(v) <= distance;
    for (std::size_t k = 0; k < rim.size(); ++k)
    {
      const Position a = rim[k] - center;
      const Position b = rim.size() == 2 ? Position{0, 0, 1} : rim[(k + 1) % rim.size()] - center;
      const Position normal = 1 / length(cross(a, b)) * cross(a, b);
      const Position w = Jacobian{{a, b, normal}}.solve(v);
      if (constexpr double rounding = 1e-6; w[0] >= -rounding && w[1] >= -rounding &&
                                            w[0] + w[1] <= 1 + rounding &&
                                            std::abs(w[2]) <= distance)
        return true;
    }
    return false;
  }

  unsigned int cell;
  std::vector<Position> rim;
  Position center{};
  double slack = std::numeric_limits<double>::infinity();
};

bool has_edge(const CoarseMesh::Cell &cell, const CoarseMesh::Key &edge)
{
  const std::vector<UnitCell::Part> &parts = cell.unit_cell().parts;
  return std::any_of(parts.begin(), parts.end(),
                     [&](const UnitCell::Part &part)
                     { return part.dimension < 2 && cell.key(part) == edge; });
}
} // namespace

std::vector<std::string> describe(const CoarseMesh &mesh, const std::vector<Border> &borders,
                                  const std::vector<Surface> &surfaces)
{
  std::map<unsigned int, double> regions;
  Bounds bounds;
  for (const CoarseMesh::Cell &cell : mesh.cells)
    for (const UnitCell::Part &part : cell.unit_cell().parts)
      if (part.dimension == 0 && cell.has(part))
        bounds.add(mesh.vertices[cell.vertices[part.corners[0]]]);
      else if (part.dimension == mesh.dimension && cell.has(part))
        regions[cell.material] += size_of(part, cell, {mesh, cell, surfaces});
  std::map<unsigned int, double> boundaries;
  std::map<unsigned int, double> sheets;
  for (const Border &border : borders)
  {
    const auto found = mesh.boundary_ids.find(border.key);
    const unsigned int id = found == mesh.boundary_ids.end() ? 0 : found->second;
    if (const CoarseMesh::Cell &cell = mesh.cells[border.cell]; border.is_outer || id != 0)
      (border.is_outer ? boundaries : sheets)[id] +=
          size_of(*border.face, cell, {mesh, cell, surfaces});
  }

  std::vector<std::string> lines{"The mesh file's vertices reach from " +
                                 text_of(bounds.low, mesh.dimension) + " to " +
                                 text_of(bounds.high, mesh.dimension)};
  if (!regions.empty())
    lines.push_back(list_sizes("Regions", mesh.dimension, mesh.regions, regions));
  lines.push_back(list_sizes(regions.empty() ? "Sheets" : "Boundaries", mesh.dimension - 1,
                             mesh.boundaries, boundaries));
  if (!sheets.empty())
    lines.push_back(list_sizes("Inner faces", mesh.dimension - 1, mesh.boundaries, sheets));
  return lines;
}

std::optional<Position> find_loose_contact(const CoarseMesh &mesh,
                                           const std::vector<Border> &borders)
{
  namespace geometry = boost::geometry;
  using Point = geometry::model::point<double, 3, geometry::cs::cartesian>;
  using Box = geometry::model::box<Point>;
  const auto as_point = [](const Position &x) { return Point(x[0], x[1], x[2]); };

  std::vector<Fan> fans;
  std::vector<std::pair<Box, std::size_t>> boxes;
  for (const Border &border : borders)
  {
    if (!border.is_outer)
      continue;
    const Fan &fan = fans.emplace_back(mesh, border);
    const auto [low, high] = bounds_of(fan.rim).widened(fan.slack);
    boxes.emplace_back(Box(as_point(low), as_point(high)), boxes.size());
  }
  const geometry::index::rtree<std::pair<Box, std::size_t>, geometry::index::linear<16>> tree(
      boxes);
  for (const Fan &fan : fans)
  {
    // A sheet may touch with an edge alone.
    const CoarseMesh::Cell &cell = mesh.cells[fan.cell];
    std::vector<std::pair<Position, const UnitCell::Part *>> places{{fan.center, nullptr}};
    for (const UnitCell::Part &part : cell.unit_cell().parts)
      if (cell.material == carrier_id && part.dimension + 2 == mesh.dimension && cell.has(part))
        places.emplace_back(0.5 * (mesh.vertices[cell.vertices[part.corners.front()]] +
                                   mesh.vertices[cell.vertices[part.corners.back()]]),
                            &part);
    for (const auto &[place, edge] : places)
    {
      std::vector<std::pair<Box, std::size_t>> near;
      tree.query(geometry::index::intersects(as_point(place)), std::back_inserter(near));
      for (const auto &[box, other] : near)
        if (fans[other].cell != fan.cell &&
            (edge == nullptr || !has_edge(mesh.cells[fans[other].cell], cell.key(*edge))) &&
            fans[other].holds(place, std::min(fan.slack, fans[other].slack)))
          return place;
    }
  }
  return std::nullopt;
}
} // namespace infgmres
