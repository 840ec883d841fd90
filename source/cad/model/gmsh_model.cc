#include "cad/model/gmsh_model.h"

#include "base/library_versions.h"

#include <gmsh.h>

#include <algorithm>

namespace infgmres::cad
{
namespace
{
/// The values of General.AbortOnError.
constexpr int go_on = 0;
constexpr int stop_meshing = 1;
constexpr int throw_exception = 2;
} // namespace

void start_model()
{
  gmsh::initialize(0, nullptr, false);
  set_option("General.Terminal", 0);
  set_option("General.NoPopup", 1);
  set_option("General.AbortOnError", throw_exception);
  gmsh::clear();
}

std::string last_error()
{
  std::string error;
  gmsh::logger::getLastError(error);
  return error;
}

double option(const std::string &name)
{
  double value = 0;
  gmsh::option::getNumber(name, value);
  return value;
}

void set_option(const std::string &name, double value)
{
  gmsh::option::setNumber(name, value);
}

void import_shapes(const std::filesystem::path &path)
{
  gmsh::vectorpair unused;
  gmsh::model::occ::importShapes(path.string(), unused, false);
  gmsh::model::occ::synchronize();
}

std::size_t remove_what_bounds_nothing(int dimension)
{
  std::size_t n_faces = 0;
  for (int d = dimension - 1; d >= 0; --d)
  {
    gmsh::vectorpair loose;
    for (const int tag : entities(d))
      if (owners_of(d, tag).empty())
        loose.emplace_back(d, tag);
    n_faces += d == 2 ? loose.size() : 0;
    gmsh::model::occ::remove(loose);
    gmsh::model::occ::synchronize();
  }
  return n_faces;
}

std::vector<int> entities(int dimension)
{
  gmsh::vectorpair pairs;
  gmsh::model::getEntities(pairs, dimension);
  std::vector<int> tags;
  for (const auto &pair : pairs)
    tags.push_back(pair.second);
  return tags;
}

std::vector<int> owners_of(int dimension, int tag)
{
  std::vector<int> owners;
  std::vector<int> unused;
  gmsh::model::getAdjacencies(dimension, tag, owners, unused);
  return owners;
}

std::set<int> points_of(int dimension, int tag)
{
  gmsh::vectorpair pairs;
  gmsh::model::getBoundary({{dimension, tag}}, pairs, false, false, true);
  std::set<int> tags;
  for (const auto &pair : pairs)
    tags.insert(pair.second);
  return tags;
}

bool have_common(const std::set<int> &a, const std::set<int> &b)
{
  return std::any_of(a.begin(), a.end(), [&](int tag) { return b.count(tag) > 0; });
}

Bounds box_of(int dimension, int tag)
{
  Bounds box;
  gmsh::model::getBoundingBox(dimension, tag, box.low[0], box.low[1], box.low[2], box.high[0],
                              box.high[1], box.high[2]);
  return box;
}

std::optional<double> exact_measure(int dimension, int tag)
{
  double measure = 0;
  if (complaint_of_gmsh([&] { gmsh::model::occ::getMass(dimension, tag, measure); }))
    return std::nullopt;
  return std::abs(measure);
}

bool is_curved(int dimension, int tag)
{
  std::string type;
  gmsh::model::getType(dimension, tag, type);
  return type != "Line" && type != "Plane" && type.rfind("Discrete", 0) != 0;
}

Position foot_on(int dimension, int tag, const Position &point)
{
  std::vector<double> foot;
  std::vector<double> unused;
  const auto search = [&] {
    gmsh::model::getClosestPoint(dimension, tag, {point.begin(), point.end()}, foot, unused);
  };
  return complaint_of_gmsh(search) ? point : as_positions(foot).at(0);
}

double distance_to(int dimension, int tag, const Position &point, double limit)
{
  double result = limit;
  complaint_of_gmsh(
      [&]
      {
        std::vector<double> foot;
        std::vector<double> parameters;
        gmsh::model::getClosestPoint(dimension, tag, {point.begin(), point.end()}, foot,
                                     parameters);
        const double distance = length(as_positions(foot).at(0) - point);
        if (distance >= limit)
          return;
        // Gmsh 4.8 gives zeros for the parameters of the closest point.
        gmsh::model::getParametrization(dimension, tag, foot, parameters);
        result = with_parameters(gmsh::model::isInside, dimension, tag, parameters) > 0 ? distance
                                                                                        : limit;
      });
  return result;
}

std::vector<Position> as_positions(const std::vector<double> &coordinates)
{
  std::vector<Position> points(coordinates.size() / 3);
  for (std::size_t k = 0; k < points.size(); ++k)
    std::copy_n(&coordinates[3 * k], 3, points[k].begin());
  return points;
}

std::vector<Position> nodes_of(int dimension, int tag, bool with_boundary)
{
  std::vector<std::size_t> tags;
  std::vector<double> coordinates;
  std::vector<double> unused;
  gmsh::model::mesh::getNodes(tags, coordinates, unused, dimension, tag, with_boundary, false);
  return as_positions(coordinates);
}

std::size_t count_elements(int dimension, int tag)
{
  std::vector<int> types;
  std::vector<std::vector<std::size_t>> elements;
  std::vector<std::vector<std::size_t>> nodes;
  gmsh::model::mesh::getElements(types, elements, nodes, dimension, tag);
  std::size_t count = 0;
  for (const std::vector<std::size_t> &of_one_type : elements)
    count += of_one_type.size();
  return count;
}

std::vector<Rule> rules_of(int dimension, int tag, int degree)
{
  std::vector<Rule> rules;
  std::vector<int> types;
  gmsh::model::mesh::getElementTypes(types, dimension, tag);
  for (const int type : types)
  {
    Rule &rule = rules.emplace_back();
    std::vector<double> reference;
    std::vector<double> jacobians;
    std::vector<double> coordinates;
    gmsh::model::mesh::getIntegrationPoints(type, "Gauss" + std::to_string(degree), reference,
                                            rule.weights);
    gmsh::model::mesh::getJacobians(type, reference, jacobians, rule.determinants, coordinates,
                                    tag);
    rule.places = as_positions(coordinates);
    rule.tangents = as_positions(jacobians);
  }
  return rules;
}

std::vector<std::pair<Position, double>> quadrature(int dimension, int tag)
{
  std::vector<std::pair<Position, double>> points;
  for (const Rule &rule : rules_of(dimension, tag, 5))
    for (std::size_t k = 0; k < rule.places.size(); ++k)
      points.emplace_back(rule.places[k],
                          rule.weights[k % rule.weights.size()] * rule.determinants[k]);
  return points;
}

std::optional<std::string> generate(int dimension)
{
  gmsh::model::mesh::clear();
  // An exception would not get out of Gmsh's parallel loops.
  set_option("General.AbortOnError", stop_meshing);
  gmsh::model::mesh::generate(dimension);
  set_option("General.AbortOnError", throw_exception);
  if (const std::string error = last_error(); !error.empty())
    return error;
  for (int d = 2; d <= dimension; ++d)
    for (const int tag : entities(d))
      if (count_elements(d, tag) == 0)
        return std::string("No elements in ") + (d == 2 ? "surface " : "volume ") +
               std::to_string(tag);
  return std::nullopt;
}

void despite_prisms(const std::function<void()> &work)
{
  std::vector<int> types;
  gmsh::model::mesh::getElementTypes(types, 3);
  const bool has_prisms =
      std::any_of(types.begin(), types.end(),
                  [](int type) {
                    return type == 6 || type == 90 || type == 91 || (type >= 106 && type <= 110);
                  });
  set_option("General.AbortOnError", has_prisms ? go_on : throw_exception);
  work();
  set_option("General.AbortOnError", throw_exception);
}

void set_order(int order)
{
  despite_prisms([&] { gmsh::model::mesh::setOrder(order); });
}
} // namespace infgmres::cad
