#pragma once

#include "algebra/vectors/maps.h"
#include "fem/output/field_mesh.h"
#include "mesh/position.h"

namespace infgmres::test
{
/// The L2 norms of the error and of its gradient, against a formula for each component.
inline std::pair<double, double> field_errors(const FieldMesh &mesh, const Epetra_MultiVector &x,
                                              const std::vector<Formula> &exact, Complex mu)
{
  const std::vector<double> nodes{0.046910077030668, 0.230765344947158, 0.5, 0.769234655052842,
                                  0.953089922969332};
  const std::vector<double> weights{0.118463442528095, 0.239314335249683, 0.284444444444444,
                                    0.239314335249683, 0.118463442528095};
  const SmallVector u = mesh.nodal_values(Vector(x)).gather();
  std::vector<Position> points;
  std::vector<Position> point_weights;
  for (const Lattice::Point &point : Lattice(mesh.kinds[0].shape, 4).points)
  {
    const auto [i, j, k] = point.steps;
    points.push_back({nodes[i], nodes[j], nodes[k]});
    point_weights.push_back({weights[i], weights[j], weights[k]});
  }

  std::vector<double> squares(2);
  for (std::size_t q = 0; q < points.size(); ++q)
    for (std::size_t c = 0; c < exact.size(); ++c)
    {
      // Index 3 is the value, and the others are derivatives along the axes of a cell, which must
      // be a box.
      std::array<std::vector<double>, 4> shapes;
      std::array<std::vector<double>, 4> corners;
      for (unsigned int d = 0; d < 4; ++d)
      {
        const auto along = d < mesh.dimension ? std::optional(d) : std::nullopt;
        shapes[d] = mesh.kinds[0].components[c]->values(points[q], along);
        corners[d] = LagrangeCell::of(mesh.kinds[0].shape, {0, 1}).values(points[q], along);
      }
      for (std::size_t cell = 0; cell < mesh.n_cells(); ++cell)
      {
        const auto discrete = [&](unsigned int d)
        {
          return std::inner_product(shapes[d].begin(), shapes[d].end(), mesh.nodes_of(cell, c),
                                    Complex(), std::plus<>(),
                                    [&](double w, int row) { return w * u[row]; });
        };
        const CellGeometry geometry = mesh.geometry(cell);
        const Position place = geometry.points[0] + geometry.from_corner(corners[3]);
        double volume = 1;
        double gradient = 0;
        for (unsigned int d = 0; d < mesh.dimension; ++d)
        {
          const Position edge = geometry.from_corner(corners[d]);
          const Complex slope =
              (exact[c](place + 1e-4 * edge, mu) - exact[c](place - 1e-4 * edge, mu)) / 2e-4;
          gradient += std::norm(discrete(d) - slope) / dot(edge, edge);
          volume *= point_weights[q][d] * length(edge);
        }
        squares[0] += volume * std::norm(discrete(3) - exact[c](place, mu));
        squares[1] += volume * gradient;
      }
    }
  communicator_of(x.Map()).sum(squares);
  return {std::sqrt(squares[0]), std::sqrt(squares[1])};
}
} // namespace infgmres::test
