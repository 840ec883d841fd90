#include "fem/cell_mesh.h"

#include "algebra/matrices/sparse.h"
#include "mesh/position.h"

namespace infgmres
{
namespace
{
/// The value and the derivative at @p t of the polynomial that is 1 at @p node and 0 at the others.
std::pair<double, double> lagrange(const std::vector<double> &nodes, double node, double t)
{
  double value = 1;
  double slope = 0;
  for (const double other : nodes)
    if (other != node)
    {
      slope = (slope * (t - other) + value) / (node - other);
      value *= (t - other) / (node - other);
    }
  return {value, slope};
}
} // namespace

std::vector<double> lagrange_values(const std::vector<double> &nodes, unsigned int dimension,
                                    const Position &unit, std::optional<unsigned int> along)
{
  std::vector<double> values{1};
  for (unsigned int d = 0; d < dimension; ++d)
  {
    std::vector<double> products;
    for (const double node : nodes)
    {
      const auto [factor, slope] = lagrange(nodes, node, unit[d]);
      for (const double value : values)
        products.push_back((along == d ? slope : factor) * value);
    }
    values = std::move(products);
  }
  return values;
}

std::vector<Position> grid_points(const std::vector<double> &nodes, unsigned int dimension)
{
  std::vector<Position> points(1);
  for (unsigned int d = 0; d < dimension; ++d)
  {
    std::vector<Position> more;
    for (const double node : nodes)
      for (const Position &point : points)
        more.emplace_back(point)[d] = node;
    points = std::move(more);
  }
  return points;
}

std::size_t CellMesh::offset(std::size_t component) const
{
  std::size_t sum = 0;
  for (std::size_t c = 0; c < component; ++c)
  {
    const std::size_t n = nodes[c].size();
    sum += n * (dimension > 1 ? n : 1) * (dimension > 2 ? n : 1);
  }
  return sum;
}

Position CellMesh::point(std::size_t cell, std::size_t k) const
{
  Position position{};
  for (unsigned int d = 0; d < dimension; ++d)
    position[d] = coordinates[starts[cell] + k * dimension + d];
  return position;
}

std::vector<double> CellMesh::shape_weights(bool is_curved, const Position &unit,
                                            std::optional<unsigned int> along) const
{
  return lagrange_values(is_curved ? curved_nodes : std::vector<double>{0, 1}, dimension, unit,
                         along);
}

Position CellMesh::combination(std::size_t cell, const std::vector<double> &weights) const
{
  Position sum{};
  for (std::size_t k = 0; k < weights.size(); ++k)
    sum = sum + weights[k] * point(cell, k);
  return sum;
}

std::vector<CellMesh::Extent> CellMesh::extents() const
{
  // For straight and curved cells: the derivative along each axis, and the value.
  std::array<std::array<std::vector<double>, 4>, 2> weights;
  for (const bool curved : {false, true})
    for (unsigned int d = 0; d < 4; ++d)
      weights[curved][d] = shape_weights(curved, {0.5, 0.5, 0.5}, d);

  std::vector<Extent> result(n_cells());
  for (std::size_t cell = 0; cell < n_cells(); ++cell)
  {
    result[cell].middle = combination(cell, weights[is_curved(cell)][3]);
    for (unsigned int d = 0; d < dimension; ++d)
      result[cell].widths[d] = length(combination(cell, weights[is_curved(cell)][d]));
  }
  return result;
}

std::optional<Position> CellMesh::locate(std::size_t cell, const Position &position,
                                         double slack) const
{
  // Newton's method. Coordinates relative to the first corner keep their digits in a tiny cell.
  const Position origin = point(cell, 0);
  const auto relative = [&](const std::vector<double> &weights)
  {
    Position sum{};
    for (std::size_t k = 1; k < weights.size(); ++k)
      sum = sum + weights[k] * (point(cell, k) - origin);
    return sum;
  };

  Position unit{0.5, 0.5, 0.5};
  double change = 1;
  for (int step = 0; step < 40 && change > 1e-14; ++step)
  {
    Jacobian jacobian;
    for (unsigned int d = 0; d < dimension; ++d)
      jacobian.columns[d] = relative(shape_weights(is_curved(cell), unit, d));
    const Position correction =
        jacobian.solve(position - origin - relative(shape_weights(is_curved(cell), unit)));
    unit = unit + correction;
    change = length(correction);
  }

  for (unsigned int d = 0; d < dimension; ++d)
    if (!(change < 1e-8 && unit[d] > -slack && unit[d] < 1 + slack))
      return std::nullopt;
  return unit;
}

Vector CellMesh::nodal_values(Vector x) const
{
  if (!hanging)
    return x;
  const Vector interpolated = multiply(*hanging, x);
  for (int i = 0; i < x.local_size(); ++i)
    if (hanging->NumMyEntries(i) > 0)
      x.set(i, interpolated[i]);
  return x;
}

std::string CellMesh::suffix_of(std::size_t component) const
{
  if (n_components() == 1)
    return "";
  return "_" + (is_vector() ? std::string(1, "xyz"[component]) : std::to_string(component + 1));
}
} // namespace infgmres
