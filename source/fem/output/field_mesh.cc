#include "fem/output/field_mesh.h"

#include "algebra/matrices/sparse.h"

#include <algorithm>

namespace infgmres
{
void FieldMesh::set_up()
{
  shapes = {{dimension, is_simplex, {0, 1}}, {dimension, is_simplex, curved_nodes}};
  offsets = {0};
  for (const std::vector<double> &own : nodes)
    offsets.push_back(offsets.back() +
                      components.emplace_back(dimension, is_simplex, own).points().size());
}

Position FieldMesh::point(std::size_t cell, std::size_t k) const
{
  Position position{};
  for (unsigned int d = 0; d < dimension; ++d)
    position[d] = coordinates[starts[cell] + k * dimension + d];
  return position;
}

Position FieldMesh::combination(std::size_t cell, const std::vector<double> &weights) const
{
  Position sum{};
  for (std::size_t k = 0; k < weights.size(); ++k)
    sum = sum + weights[k] * point(cell, k);
  return sum;
}

Position FieldMesh::relative_combination(std::size_t cell, const std::vector<double> &weights) const
{
  Position sum{};
  for (std::size_t k = 1; k < weights.size(); ++k)
    sum = sum + weights[k] * (point(cell, k) - point(cell, 0));
  return sum;
}

Jacobian FieldMesh::jacobian(std::size_t cell, const Position &unit) const
{
  Jacobian result;
  for (unsigned int d = 0; d < dimension; ++d)
    result.columns[d] = relative_combination(cell, shape(is_curved(cell)).values(unit, d));
  return result;
}

Position FieldMesh::unit_middle() const
{
  Position middle{};
  std::fill_n(middle.begin(), dimension, is_simplex ? 1.0 / (dimension + 1) : 0.5);
  return middle;
}

std::vector<FieldMesh::Extent> FieldMesh::extents() const
{
  // For straight and curved cells: the derivative along each axis, and the value.
  std::array<std::array<std::vector<double>, 4>, 2> weights;
  for (const bool curved : {false, true})
  {
    for (unsigned int d = 0; d < dimension; ++d)
      weights[curved][d] = shape(curved).values(unit_middle(), d);
    weights[curved][3] = shape(curved).values(unit_middle());
  }

  std::vector<Extent> result(n_cells());
  for (std::size_t cell = 0; cell < n_cells(); ++cell)
  {
    result[cell].middle = combination(cell, weights[is_curved(cell)][3]);
    for (unsigned int d = 0; d < dimension; ++d)
      result[cell].widths[d] = length(combination(cell, weights[is_curved(cell)][d]));
  }
  return result;
}

std::optional<Position> FieldMesh::locate(std::size_t cell, const Position &position,
                                          double slack) const
{
  // Newton's method.
  constexpr int most_steps = 40;
  constexpr double last_change = 1e-14;
  constexpr double largest_change = 1e-8;
  Position unit = unit_middle();
  double change = 1;
  for (int step = 0; step < most_steps && change > last_change; ++step)
  {
    const Position correction =
        jacobian(cell, unit)
            .solve(position - point(cell, 0) -
                   relative_combination(cell, shape(is_curved(cell)).values(unit)));
    unit = unit + correction;
    change = length(correction);
  }

  const double reach =
      is_simplex ? unit[0] + unit[1] + unit[2] : std::max({unit[0], unit[1], unit[2]});
  const bool is_inside = std::min({unit[0], unit[1], unit[2]}) > -slack && reach < 1 + slack;
  return change < largest_change && is_inside ? std::optional(unit) : std::nullopt;
}

Vector FieldMesh::nodal_values(Vector x) const
{
  return sampling ? multiply(*sampling, x) : std::move(x);
}
} // namespace infgmres
