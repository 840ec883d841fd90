#include "cad/sizes/features.h"

#include "cad/sizes/curvature.h"

#include <gmsh.h>

#include <algorithm>

namespace infgmres::cad
{
namespace
{
/// Cells of order 4 then give a cylinder's volume to four digits.
constexpr double cells_per_circle = 7;

struct Face
{
  int tag;
  Bounds box;
  std::set<int> points;
};

/// From a point to the nearest of the faces that do not meet its own, if that is below @p limit.
double gap_at(const Position &point, const Face &own, const std::vector<Face> &faces, int dimension,
              double limit)
{
  for (const Face &face : faces)
    if (face.tag != own.tag && face.box.distance(point) < limit &&
        !have_common(own.points, face.points))
      limit = distance_to(dimension, face.tag, point, limit);
  return limit;
}

/// A chord of length h is h²/8r from its arc, and must leave half of the gap to the next face.
void add_bends(int dimension, bool are_faces, std::vector<FineSpot> &spots)
{
  const double closest_nodes = option("Mesh.MeshSizeMin");
  std::vector<Face> faces;
  for (const int tag : entities(dimension))
    faces.push_back({tag, box_of(dimension, tag), points_of(dimension, tag)});
  for (const Face &face : faces)
    for (const auto &[place, radius] : curved_points(dimension, face.tag))
    {
      const double size = 2 * M_PI * radius / cells_per_circle;
      const double spacing = std::min(std::max(size, closest_nodes), face.box.diagonal() / 2);
      const double wide = spacing * spacing / (4 * radius);
      const double gap = are_faces ? gap_at(place, face, faces, dimension, wide) : wide;
      // The spots must reach across the space between the nodes, where cells would grow.
      if (gap < 0.99 * wide)
        spots.push_back({place, std::max(std::sqrt(4 * radius * gap), size / 10), 0.6 * spacing});
      else
        spots.push_back({place, size, std::max(0.6 * spacing - 0.25 * size, 0.0)});
    }
}

void add_short_curves(std::vector<FineSpot> &spots)
{
  constexpr double largest_aspect = 4;
  for (const int tag : entities(1))
    if (const Bounds box = bounds_of(nodes_of(1, tag, true));
        count_elements(1, tag) > 0 && box.diagonal() > 0)
      spots.push_back({box.middle(), largest_aspect * box.diagonal(), 0});
}
} // namespace

std::vector<FineSpot> small_features(int dimension)
{
  const double size = box_of(-1, -1).diagonal();
  set_option("Mesh.MeshSizeFromCurvature", cells_per_circle);
  set_option("Mesh.MeshSizeMin", 2e-3 * size);
  generate(dimension - 1); // Even with a complaint, its nodes show where the faces are curved.

  std::vector<FineSpot> spots;
  for (int d = 1; d < dimension; ++d)
    add_bends(d, d == dimension - 1, spots);
  add_short_curves(spots);

  // What is smaller still is a flaw of the model more often than a feature.
  const double smallest = 1e-4 * size;
  for (FineSpot &spot : spots)
    spot.size = std::max(spot.size, smallest);
  return spots;
}

std::vector<FineSpot> crossing_facets()
{
  std::vector<std::size_t> nodes;
  gmsh::model::mesh::getLastNodeError(nodes);
  Bounds box;
  std::sort(nodes.begin(), nodes.end());
  std::vector<std::size_t> tags;
  std::vector<double> coordinates;
  std::vector<double> unused;
  gmsh::model::mesh::getNodes(tags, coordinates, unused);
  const std::vector<Position> positions = as_positions(coordinates);
  for (std::size_t k = 0; k < tags.size(); ++k)
    if (std::binary_search(nodes.begin(), nodes.end(), tags[k]))
      box.add(positions[k]);
  if (nodes.empty() || box.diagonal() == 0)
    return {};
  return {{box.middle(), box.diagonal() / 4, box.diagonal() / 2}};
}
} // namespace infgmres::cad
