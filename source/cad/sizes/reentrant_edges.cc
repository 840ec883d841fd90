// Solutions are singular where the domain's angle is above 180°, and high degrees gain little
// there.

#include "cad/sizes/features.h"

#include <algorithm>
#include <tuple>

namespace infgmres::cad
{
namespace
{
/// Of a curved simplex at the edge from corner a to b. In 2D, at the corner a = b.
double angle_at(const CurvedCells &mesh, const Cell &cell, unsigned int a, unsigned int b)
{
  // The first samples are the corners.
  const Jacobian jacobian = mesh.jacobian(cell, a);
  const auto tangent_to = [&](unsigned int corner)
  {
    const Position step = cell.shape->nodes[corner] - cell.shape->nodes[a];
    return step[0] * jacobian.columns[0] + step[1] * jacobian.columns[1] +
           step[2] * jacobian.columns[2];
  };
  const Position axis = a == b ? Position{0, 0, 1} : tangent_to(b);
  std::vector<Position> normals;
  for (unsigned int c = 0; c < cell.shape->n_corners; ++c)
    if (c != a && c != b)
      normals.push_back(cross(axis, tangent_to(c)));
  const double angle =
      std::atan2(length(cross(normals[0], normals[1])), dot(normals[0], normals[1]));
  if (jacobian.determinant() * cell.volume > 0)
    return angle;
  return angle < M_PI / 2 ? -angle : 2 * M_PI - angle;
}

/// By a body and the nodes at the ends of an edge. The body 0 stands for all together.
using Angles = std::map<std::tuple<int, std::size_t, std::size_t>, double>;

Angles sums_of_angles(const CurvedCells &mesh)
{
  Angles angles;
  const int edge_dimension = mesh.dimension - 2;
  for (const Cell &cell : mesh.cells)
    for (unsigned int a = 0; cell.shape->is_simplex && a < cell.shape->n_corners; ++a)
      for (unsigned int b = 0; b <= a; ++b)
        if (const auto [first, second] = std::minmax(cell.nodes[a], cell.nodes[b]);
            (a == b) == (edge_dimension == 0) && mesh.homes[first].first <= edge_dimension &&
            mesh.homes[second].first <= edge_dimension)
          for (const int body : {0, cell.body})
            angles[{body, first, second}] += angle_at(mesh, cell, a, b);
  return angles;
}
} // namespace

std::vector<FineSpot> reentrant_edges(const CurvedCells &cells,
                                      const std::function<double(const Position &)> &sizes)
{
  constexpr double degree = M_PI / 180;
  // Small cells along an edge are many, and around a corner in 2D they are few.
  const double share = cells.dimension == 3 ? 0.55 : 0.1;
  const double small_enough = (cells.dimension == 3 ? 0.02 : 0.002) * box_of(-1, -1).diagonal();

  std::vector<FineSpot> spots;
  for (const auto &[edge, angle] : sums_of_angles(cells))
    if (angle > 215 * degree && angle < 355 * degree)
    {
      const Position &start = cells.places[std::get<1>(edge)];
      const Position step = cells.places[std::get<2>(edge)] - start;
      for (double t = 0; t <= 1;)
      {
        const Position point = start + t * step;
        const double usual = sizes(point);
        const double size = std::max(share * usual, small_enough);
        if (size < usual)
          spots.push_back({point, size, cells.dimension == 3 ? size / 2 : 0});
        t += length(step) > 0 ? size / 2 / length(step) : 2;
      }
    }
  return spots;
}
} // namespace infgmres::cad
