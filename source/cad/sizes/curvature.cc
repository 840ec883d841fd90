#include "cad/sizes/curvature.h"

#include "cad/model/gmsh_model.h"

#include <gmsh.h>

#include <algorithm>

namespace infgmres::cad
{
namespace
{
/// The built-in kernel's own differences are so short that it gives 0 to 70 for a curvature of 25.
double curvature_by_differences(int dimension, int tag, const double *parameters)
{
  constexpr double step = 0.01;
  std::vector<double> low;
  std::vector<double> high;
  gmsh::model::getParametrizationBounds(dimension, tag, low, high);
  double largest = 0;
  for (int axis = 0; axis < dimension; ++axis)
  {
    std::vector<double> stencil;
    for (const int k : {0, -1, 1})
      for (int d = 0; d < dimension; ++d)
      {
        const double width = step * (high[d] - low[d]);
        stencil.push_back(std::clamp(parameters[d], low[d] + width, high[d] - width) +
                          (d == axis ? k * width : 0));
      }
    std::vector<double> values;
    gmsh::model::getValue(dimension, tag, stencil, values);
    const std::vector<Position> points = as_positions(values);
    const Position tangent = 0.5 * (points[2] - points[1]);
    const Position bend = points[1] + points[2] - 2 * points[0];
    double across = length(cross(bend, tangent)) / length(tangent);
    if (dimension == 2)
    {
      gmsh::model::getNormal(tag, {stencil[0], stencil[1]}, values);
      across = std::abs(dot(bend, as_positions(values).at(0)));
    }
    largest = std::max(largest, across / dot(tangent, tangent));
  }
  return largest;
}

bool has_degenerate_curve(int surface)
{
  gmsh::vectorpair curves;
  gmsh::model::getBoundary({{2, surface}}, curves, false, false);
  const double tiny = 1e-6 * box_of(2, surface).diagonal();
  return std::any_of(curves.begin(), curves.end(),
                     [&](const auto &curve) { return exact_measure(1, curve.second) < tiny; });
}

/// Toward the tip of a cone, cells would get smaller without end.
void blunt_tip(std::vector<CurvedPoint> &points)
{
  double widest = 0;
  for (const CurvedPoint &point : points)
    widest = std::max(widest, point.radius);
  for (CurvedPoint &point : points)
    point.radius = std::max(point.radius, widest / 8);
}
} // namespace

std::vector<CurvedPoint> curved_points(int dimension, int tag)
{
  if (!is_curved(dimension, tag))
    return {};
  std::vector<std::size_t> tags;
  std::vector<double> coordinates;
  std::vector<double> parameters;
  gmsh::model::mesh::getNodes(tags, coordinates, parameters, dimension, tag, true, true);
  if (parameters.size() != dimension * tags.size())
    return {};

  std::vector<double> curvatures;
  if (exact_measure(dimension, tag))
    gmsh::model::getCurvature(dimension, tag, parameters, curvatures);
  else
    for (std::size_t k = 0; k < tags.size(); ++k)
      curvatures.push_back(curvature_by_differences(dimension, tag, &parameters[dimension * k]));

  // At a pole, the curvature is noise.
  const double largest_curvature = 1e4 / box_of(dimension, tag).diagonal();
  const std::vector<Position> places = as_positions(coordinates);
  std::vector<CurvedPoint> points;
  for (std::size_t k = 0; k < places.size(); ++k)
    if (const double curvature = std::abs(curvatures[k]);
        curvature > 0 && curvature < largest_curvature)
      points.push_back({places[k], 1 / curvature});
  std::string type;
  gmsh::model::getType(dimension, tag, type);
  if (type == "Cone" && has_degenerate_curve(tag))
    blunt_tip(points);
  return points;
}
} // namespace infgmres::cad
