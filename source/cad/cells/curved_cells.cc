#include "cad/cells/curved_cells.h"

#include <gmsh.h>

#include <algorithm>
#include <numeric>

namespace infgmres::cad
{
Shape::Shape(int type)
{
  std::string name;
  int dimension = 0;
  int order = 0;
  int corners = 0;
  const auto nodes_of_type = [&](int number)
  {
    int count = 0;
    std::vector<double> coordinates;
    gmsh::model::mesh::getElementProperties(number, name, dimension, order, count, coordinates,
                                            corners);
    std::vector<Position> points(count);
    for (std::size_t k = 0; k < points.size(); ++k)
      std::copy_n(&coordinates[k * dimension], dimension, points[k].begin());
    return points;
  };
  nodes = nodes_of_type(type);
  n_corners = corners;
  is_simplex = corners == dimension + 1;

  std::vector<double> unused;
  std::vector<double> weights;
  gmsh::model::mesh::getIntegrationPoints(type, "Gauss2", unused, weights);
  volume = std::accumulate(weights.begin(), weights.end(), 0.0);

  const std::string family =
      dimension == 2 && corners == 4 ? "Quadrangle" : name.substr(0, name.find(' '));
  samples = nodes_of_type(gmsh::model::mesh::getElementType(family, std::min(order + 2, 9)));

  // Gmsh's own gradients take seconds for a hexahedron. A pyramid has none at its tip.
  constexpr double step = 1e-4;
  gradients.resize(samples.size() * nodes.size());
  for (int d = 0; d < dimension; ++d)
    for (const double shift : {-step, step})
    {
      std::vector<double> coordinates;
      for (const Position &sample : samples)
        for (int c = 0; c < 3; ++c)
          coordinates.push_back((family == "Pyramid" ? 0.99 : 1) * sample[c] +
                                (c == d ? shift : 0));
      std::vector<double> values;
      int count = 0;
      gmsh::model::mesh::getBasisFunctions(type, coordinates, "Lagrange", count, values, count);
      for (std::size_t k = 0; k < values.size(); ++k)
        gradients[k][d] += values[k] / (2 * shift);
    }
}

CurvedCells::CurvedCells(int dimension) : dimension(dimension)
{
  gmsh::vectorpair all;
  gmsh::model::getEntities(all);
  for (const auto &entity : all)
  {
    std::vector<std::size_t> tags;
    std::vector<double> coordinates;
    std::vector<double> unused;
    gmsh::model::mesh::getNodes(tags, coordinates, unused, entity.first, entity.second, false,
                                false);
    for (std::size_t k = 0; k < tags.size(); ++k)
    {
      places.resize(std::max(places.size(), tags[k] + 1));
      homes.resize(places.size());
      std::copy_n(&coordinates[3 * k], 3, places[tags[k]].begin());
      homes[tags[k]] = entity;
    }
  }

  for (const int body : entities(dimension))
  {
    std::vector<int> types;
    std::vector<std::vector<std::size_t>> elements;
    std::vector<std::vector<std::size_t>> nodes;
    gmsh::model::mesh::getElements(types, elements, nodes, dimension, body);
    for (std::size_t t = 0; t < types.size(); ++t)
    {
      if (shapes.count(types[t]) == 0)
        despite_prisms([&] { shapes.emplace(types[t], types[t]); });
      const Shape &shape = shapes.at(types[t]);
      for (auto first = nodes[t].begin(); first != nodes[t].end(); first += shape.nodes.size())
        cells.push_back({&shape, body, {first, first + shape.nodes.size()}});
    }
  }
  for (Cell &cell : cells)
  {
    const std::size_t n_samples = is_affine(cell) ? 1 : cell.shape->samples.size();
    for (std::size_t sample = 0; sample < n_samples; ++sample)
      cell.volume += jacobian(cell, sample).determinant() / n_samples;
    // A cell that is so tangled that it is inside out on the whole must not be kept so.
    if (cell.shape->is_simplex && cell.volume * straight_jacobian(cell).determinant() < 0)
      cell.volume = straight_jacobian(cell).determinant();
    cell.quality = n_samples == 1 && cell.volume != 0 ? 1 : quality(cell);
  }
}

bool CurvedCells::is_affine(const Cell &cell) const
{
  if (!cell.shape->is_simplex)
    return false;
  const auto offset = [&](std::size_t k) { return places[cell.nodes[k]] - places[cell.nodes[0]]; };
  for (std::size_t k = cell.shape->n_corners; k < cell.nodes.size(); ++k)
  {
    Position bulge = offset(k);
    for (int d = 0; d < dimension; ++d)
      bulge = bulge - cell.shape->nodes[k][d] * offset(d + 1);
    if (dot(bulge, bulge) > 1e-20 * dot(offset(1), offset(1)))
      return false;
  }
  return true;
}

Jacobian CurvedCells::jacobian(const Cell &cell, std::size_t sample) const
{
  const Position *gradients = &cell.shape->gradients[sample * cell.nodes.size()];
  Position x{};
  Position y{};
  Position z{};
  for (std::size_t k = 1; k < cell.nodes.size(); ++k)
  {
    const Position offset = places[cell.nodes[k]] - places[cell.nodes[0]];
    x = x + gradients[k][0] * offset;
    y = y + gradients[k][1] * offset;
    z = z + gradients[k][2] * offset;
  }
  return {{x, y, dimension == 3 ? z : Position{0, 0, 1}}};
}

Jacobian CurvedCells::straight_jacobian(const Cell &cell) const
{
  Jacobian jacobian;
  for (int d = 0; d < dimension; ++d)
    jacobian.columns[d] = places[cell.nodes[d + 1]] - places[cell.nodes[0]];
  return jacobian;
}

double CurvedCells::quality(const Cell &cell) const
{
  // The triangulation is straight, so the corners alone must span a proper cell too.
  double lowest =
      cell.shape->is_simplex ? straight_jacobian(cell).determinant() / cell.volume : Bounds::far;
  double highest = 0;
  for (std::size_t sample = 0; sample < cell.shape->samples.size(); ++sample)
  {
    const double ratio = jacobian(cell, sample).determinant() / cell.volume;
    lowest = std::min(lowest, ratio);
    highest = std::max(highest, ratio);
  }
  return highest > 0 ? lowest / highest : -1;
}
} // namespace infgmres::cad
