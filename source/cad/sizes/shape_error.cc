#include "cad/sizes/shape_error.h"

#include <algorithm>

namespace infgmres::cad
{
namespace
{
struct Facet
{
  Bounds box;
  double area = 0;
  /// The integral of the distance to the model.
  double gap = 0;
};

std::vector<Facet> facets_of(int dimension, int tag)
{
  std::vector<Facet> facets;
  if (!is_curved(dimension, tag))
    return facets;
  for (const auto &[weights, places, tangents, unused] : rules_of(dimension, tag, 6))
    for (std::size_t k = 0; k < places.size(); ++k)
    {
      Facet &facet = k % weights.size() == 0 ? facets.emplace_back() : facets.back();
      const double weight = weights[k % weights.size()];
      // Only the distance along the normal counts, since a foot may be inexact.
      const Position normal =
          cross(tangents[3 * k], dimension == 2 ? tangents[3 * k + 1] : Position{0, 0, 1});
      facet.box.add(places[k]);
      facet.area += weight * length(normal);
      facet.gap += weight * std::abs(dot(foot_on(dimension, tag, places[k]) - places[k], normal));
    }
  return facets;
}
} // namespace

ShapeError shape_error(const CurvedCells &mesh, int order, double target)
{
  std::map<int, double> volumes;
  for (const Cell &cell : mesh.cells)
    volumes[cell.body] += std::abs(cell.volume) * cell.shape->volume;
  std::map<int, std::vector<Facet>> facets;
  for (const int face : entities(mesh.dimension - 1))
  {
    const std::vector<Facet> own = facets_of(mesh.dimension - 1, face);
    for (const int body : owners_of(mesh.dimension - 1, face))
      facets[body].insert(facets[body].end(), own.begin(), own.end());
  }

  ShapeError error;
  for (const auto &[body, volume] : volumes)
  {
    Facet all;
    for (const Facet &facet : facets[body])
    {
      all.area += facet.area;
      all.gap += facet.gap;
    }
    error.share = std::max(error.share, all.gap / volume);
    if (all.gap <= target * volume)
      continue;
    // The distance falls like the size to the power order + 2, if the order is even.
    const double wanted = 0.5 * target * volume / all.area;
    for (const auto &[box, area, gap] : facets[body])
      if (gap > wanted * area)
      {
        const double size = mesh.dimension == 2 ? area : std::sqrt(2.3 * area);
        const double factor = std::max(std::pow(wanted * area / gap, 1.0 / (order + 2)), 0.4);
        error.spots.push_back({box.middle(), factor * size, size / 2});
      }
  }
  return error;
}
} // namespace infgmres::cad
