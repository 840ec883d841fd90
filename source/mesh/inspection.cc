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

/// By Gauss's rule with two points along each axis. A simplex is a cube with some corners merged.
double size_of(const CellPart &part, const CellMap &map, const CoarseMesh &mesh)
{
  const unsigned int n_axes = part.dimension;
  const auto corner = [&](unsigned int k)
  {
    const unsigned int c = part.corners[k];
    Position unit{};
    for (unsigned int d = 0; d < 3; ++d)
      unit[d] = mesh.is_simplex ? c == d + 1 : (c >> d) % 2;
    return unit;
  };
  std::array<Position, 3> edges{};
  if (mesh.is_simplex && map.is_straight)
  {
    for (unsigned int d = 0; d < n_axes; ++d)
      edges[d] = map.place(corner(d + 1)) - map.place(corner(0));
    return span_of(edges, n_axes) / std::tgamma(n_axes + 1);
  }

  const auto place = [&](const Position &t)
  {
    Position unit = corner(0);
    for (unsigned int d = 0; d < n_axes; ++d)
      unit = unit + t[d] * (mesh.is_simplex ? corner(d + 1) - unit : corner(1U << d) - corner(0));
    return map.place(unit);
  };
  constexpr double step = 1e-6;
  double size = 0;
  for (unsigned int point = 0; point < 1U << n_axes; ++point)
  {
    Position t{};
    for (unsigned int d = 0; d < n_axes; ++d)
      t[d] = 0.5 + ((point >> d) % 2 - 0.5) / std::sqrt(3);
    const Position here = place(t);
    for (unsigned int d = 0; d < n_axes; ++d)
    {
      Position ahead = t;
      ahead[d] += step;
      edges[d] = 1 / step * (place(ahead) - here);
    }
    size += span_of(edges, n_axes) / (1U << n_axes);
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
  Fan(const CoarseMesh &mesh, const OuterFace &face)
  {
    const unsigned int *vertices = mesh.corners(face.cell);
    for (const unsigned int c : face.part->corners)
      rim.push_back(mesh.vertices[vertices[c]]);
    if (rim.size() == 4)
      std::swap(rim[2], rim[3]);
    for (const Position &corner : rim)
      center = center + 1.0 / static_cast<double>(rim.size()) * corner;

    // So that the two sides of a thin plate do not touch, its thickness counts too.
    constexpr double share = 1e-3;
    for (unsigned int c = 1; c < mesh.n_corners(); ++c)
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
      if (w[0] >= 0 && w[1] >= 0 && w[0] + w[1] <= 1 && std::abs(w[2]) <= distance)
        return true;
    }
    return false;
  }

  std::vector<Position> rim;
  Position center{};
  double slack = std::numeric_limits<double>::infinity();
};

std::pair<Position, Position> bounds_of(const std::vector<Position> &points)
{
  std::pair box{points.front(), points.front()};
  for (const Position &point : points)
    for (int d = 0; d < 3; ++d)
    {
      box.first[d] = std::min(box.first[d], point[d]);
      box.second[d] = std::max(box.second[d], point[d]);
    }
  return box;
}
} // namespace

std::vector<std::string> describe(const CoarseMesh &mesh, const std::vector<Surface> &surfaces)
{
  std::map<unsigned int, double> regions;
  for (std::size_t cell = 0; cell < mesh.materials.size(); ++cell)
    regions[mesh.materials[cell]] += size_of(CellPart::interior(mesh.dimension, mesh.is_simplex),
                                             {mesh, mesh.corners(cell), surfaces}, mesh);
  std::map<unsigned int, double> boundaries;
  for (const auto &[cell, part] : mesh.outer_faces)
  {
    const auto id = mesh.boundary_ids.find(part->key(mesh.corners(cell)));
    boundaries[id == mesh.boundary_ids.end() ? 0 : id->second] +=
        size_of(*part, {mesh, mesh.corners(cell), surfaces}, mesh);
  }
  std::set<CellPart::Key> seen;
  for (const auto &[cell, part] : mesh.outer_faces)
    seen.insert(part->key(mesh.corners(cell)));
  std::map<unsigned int, double> sheets;
  const bool has_sheets = std::any_of(mesh.boundary_ids.begin(), mesh.boundary_ids.end(),
                                      [&](const auto &face)
                                      { return face.second != 0 && seen.count(face.first) == 0; });
  for (std::size_t cell = 0; has_sheets && cell < mesh.materials.size(); ++cell)
    for (const CellPart &part : mesh.parts())
      if (part.dimension + 1 == mesh.dimension)
        if (const auto id = mesh.boundary_ids.find(part.key(mesh.corners(cell)));
            id != mesh.boundary_ids.end() && seen.insert(id->first).second)
          sheets[id->second] += size_of(part, {mesh, mesh.corners(cell), surfaces}, mesh);

  const auto [low, high] = bounds_of(mesh.vertices);
  std::vector<std::string> lines{
      "The mesh file's vertices reach from " + text_of(low, mesh.dimension) + " to " +
          text_of(high, mesh.dimension),
      list_sizes("Regions", mesh.dimension, mesh.regions, regions),
      list_sizes("Boundaries", mesh.dimension - 1, mesh.boundaries, boundaries)};
  if (has_sheets)
    lines.push_back(list_sizes("Inner faces", mesh.dimension - 1, mesh.boundaries, sheets));
  return lines;
}

std::optional<Position> find_loose_contact(const CoarseMesh &mesh)
{
  namespace geometry = boost::geometry;
  using Point = geometry::model::point<double, 3, geometry::cs::cartesian>;
  using Box = geometry::model::box<Point>;
  const auto as_point = [](const Position &x) { return Point(x[0], x[1], x[2]); };

  std::vector<Fan> fans;
  std::vector<std::pair<Box, std::size_t>> boxes;
  for (const OuterFace &face : mesh.outer_faces)
  {
    const Fan &fan = fans.emplace_back(mesh, face);
    const auto [low, high] = bounds_of(fan.rim);
    const Position margin{fan.slack, fan.slack, fan.slack};
    boxes.emplace_back(Box(as_point(low - margin), as_point(high + margin)), boxes.size());
  }
  const geometry::index::rtree<std::pair<Box, std::size_t>, geometry::index::linear<16>> tree(
      boxes);
  for (std::size_t k = 0; k < fans.size(); ++k)
  {
    std::vector<std::pair<Box, std::size_t>> near;
    tree.query(geometry::index::intersects(as_point(fans[k].center)), std::back_inserter(near));
    for (const auto &[box, other] : near)
      if (mesh.outer_faces[other].cell != mesh.outer_faces[k].cell &&
          fans[other].holds(fans[k].center, std::min(fans[k].slack, fans[other].slack)))
        return fans[k].center;
  }
  return std::nullopt;
}
} // namespace infgmres
