#include "fem/cell_mesh.h"

#include "algebra/dense.h"

namespace infgmres
{
std::size_t CellMesh::nodes_per_cell() const
{
  std::size_t count = 1;
  for (unsigned int d = 0; d < dimension; ++d)
    count *= nodes.size();
  return count;
}

Position CellMesh::corner(std::size_t cell, std::size_t c) const
{
  Position position{};
  for (unsigned int d = 0; d < dimension; ++d)
    position[d] = corners[(cell * corners_per_cell() + c) * dimension + d];
  return position;
}

std::vector<double> CellMesh::shape_values(const Position &unit) const
{
  std::vector<double> values{1};
  for (unsigned int d = 0; d < dimension; ++d)
  {
    std::vector<double> products;
    for (const double node : nodes)
    {
      double lagrange = 1;
      for (const double other : nodes)
        lagrange *= other == node ? 1 : (unit[d] - other) / (node - other);
      for (const double value : values)
        products.push_back(lagrange * value);
    }
    values = std::move(products);
  }
  return values;
}

std::optional<Position> CellMesh::locate(std::size_t cell, const Position &point) const
{
  // Newton's method, in coordinates relative to the first corner.
  const Position origin = corner(cell, 0);
  Position unit{0.5, 0.5, 0.5};
  double change = 1;
  for (int step = 0; step < 40 && change > 1e-14; ++step)
  {
    SmallVector miss(dimension);
    DenseMatrix<Complex> jacobian(dimension, dimension);
    for (unsigned int i = 0; i < dimension; ++i)
      miss[i] = point[i] - origin[i];
    for (std::size_t c = 1; c < corners_per_cell(); ++c)
    {
      // The corner's shape function, differentiated along the axis `along` if that is one.
      const auto shape = [&](unsigned int along)
      {
        double product = 1;
        for (unsigned int d = 0; d < dimension; ++d)
          product *=
              (c >> d) % 2 == 1 ? (d == along ? 1 : unit[d]) : (d == along ? -1 : 1 - unit[d]);
        return product;
      };
      for (unsigned int i = 0; i < dimension; ++i)
      {
        const double coordinate = corner(cell, c)[i] - origin[i];
        miss[i] -= shape(dimension) * coordinate;
        for (unsigned int d = 0; d < dimension; ++d)
          jacobian(i, d) += shape(d) * coordinate;
      }
    }
    const SmallVector correction = solve(jacobian, miss);
    for (unsigned int d = 0; d < dimension; ++d)
      unit[d] += correction[d].real();
    change = norm(correction);
  }

  constexpr double slack = 1e-8;
  for (unsigned int d = 0; d < dimension; ++d)
    if (!(change < slack && unit[d] > -slack && unit[d] < 1 + slack))
      return std::nullopt;
  return unit;
}
} // namespace infgmres
