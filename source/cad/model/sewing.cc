// IGES files seldom have solids, and their surfaces meet only as well as the exporter fitted them.

#include "base/library_versions.h"
#include "cad/model/bodies.h"
#include "cad/model/gmsh_model.h"

#include <infgmres/base/errors.h>

#include <gmsh.h>

#include <algorithm>

namespace infgmres::cad
{
namespace
{
/// Whether each curve of the model is in an even number of surfaces, or has shrunk to a pole.
bool is_closed(double tolerance)
{
  gmsh::vectorpair surfaces;
  gmsh::vectorpair rim;
  gmsh::model::getEntities(surfaces, 2);
  gmsh::model::getBoundary(surfaces, rim, true, false);
  for (const auto &[dimension, curve] : rim)
    if (exact_measure(dimension, curve) > tolerance)
      return false;
  return true;
}

bool is_connected()
{
  std::set<int> reached{entities(2).front()};
  for (std::vector<int> waiting(reached.begin(), reached.end()); !waiting.empty();)
  {
    gmsh::vectorpair curves;
    gmsh::model::getBoundary({{2, waiting.back()}}, curves, false, false);
    waiting.pop_back();
    for (const auto &curve : curves)
      for (const int surface : owners_of(1, std::abs(curve.second)))
        if (reached.insert(surface).second)
          waiting.push_back(surface);
  }
  return reached.size() == entities(2).size();
}

/// Bodies that touch have two surfaces in one place, and sewing mixes up their edges.
bool has_double_surface(double tolerance)
{
  const std::vector<int> surfaces = entities(2);
  std::vector<Bounds> boxes(surfaces.size());
  std::transform(surfaces.begin(), surfaces.end(), boxes.begin(),
                 [](int surface) { return box_of(2, surface); });
  for (const int surface : surfaces)
  {
    std::vector<double> low;
    std::vector<double> high;
    std::vector<double> point;
    gmsh::model::getParametrizationBounds(2, surface, low, high);
    const std::vector<double> middle{0.47 * low[0] + 0.53 * high[0],
                                     0.47 * low[1] + 0.53 * high[1]};
    if (with_parameters(gmsh::model::isInside, 2, surface, middle) == 0)
      continue;
    gmsh::model::getValue(2, surface, middle, point);
    const Position place = as_positions(point).at(0);
    for (std::size_t k = 0; k < surfaces.size(); ++k)
      if (surfaces[k] != surface && boxes[k].distance(place) < tolerance &&
          distance_to(2, surfaces[k], place, tolerance) < tolerance)
        return true;
  }
  return false;
}

void heal(const std::filesystem::path &path, double tolerance)
{
  const double usual_tolerance = option("Geometry.Tolerance");
  gmsh::clear();
  set_option("Geometry.OCCSewFaces", 1);
  set_option("Geometry.OCCMakeSolids", 1);
  set_option("Geometry.Tolerance", tolerance);
  import_shapes(path);
  set_option("Geometry.Tolerance", usual_tolerance);
}
} // namespace

void sew_into_solid(const std::filesystem::path &path)
{
  const double size = box_of(-1, -1).diagonal();
  for (const double share : {1e-6, 1e-5, 1e-4})
  {
    heal(path, share * size);
    // Loose surfaces do not tell a cavity from a second body, so only one shell will do.
    if (entities(2).empty() || !is_closed(share * size) || !is_connected())
      continue;
    if (has_double_surface(1e-6 * size))
      break;
    // Healing removes the poles of spheres and cones, and then finds no solid. This restores them.
    if (entities(3).empty())
    {
      gmsh::model::occ::addVolume({gmsh::model::occ::addSurfaceLoop(entities(2))});
      gmsh::model::occ::synchronize();
      remove_what_bounds_nothing(3);
    }
    return;
  }
  throw InputError("is a surface model: it has no solids, and its surfaces do not form one closed "
                   "shell. Export the volumes to be solved in as solids, best in STEP. For sheet "
                   "metal, give it 'Shells', and for a plane "
                   "model, set 'Dimension = 2'.");
}
} // namespace infgmres::cad
