// Bodies that touch must share their faces, or else there is a wall between them.

#include "cad/model/bodies.h"
#include "cad/model/gmsh_model.h"

#include <gmsh.h>

#include <utility>

namespace infgmres::cad
{
namespace
{
/// Bodies touch if they are closer than this share of the model's size.
constexpr double contact_distance = 1e-6;

bool may_touch(const Bounds &a, const Bounds &b, double distance)
{
  for (int d = 0; d < 3; ++d)
    if (a.low[d] > b.high[d] + distance || b.low[d] > a.high[d] + distance)
      return false;
  return true;
}
} // namespace

bool has_loose_bodies(int dimension)
{
  const double distance = contact_distance * box_of(-1, -1).diagonal();
  std::vector<std::pair<Bounds, std::set<int>>> earlier;
  bool is_loose = false;
  for (const int body : entities(dimension))
  {
    if (!exact_measure(dimension, body))
      return false; // Only OpenCASCADE can join bodies.
    const Bounds box = box_of(dimension, body);
    const std::set<int> points = points_of(dimension, body);
    for (const auto &[other_box, other_points] : earlier)
      is_loose |= may_touch(box, other_box, distance) && !have_common(points, other_points);
    earlier.emplace_back(box, points);
  }
  return is_loose;
}

void join_bodies(int dimension, Groups &groups, std::vector<std::string> &warnings)
{
  if (entities(dimension).size() < 2)
    return;
  // Gmsh tells only of its arguments what became of them, and wants the faces first.
  std::set<std::pair<int, int>> followed;
  for (const auto &[key, group] : groups)
    for (const int tag : key.first == dimension - 1 ? group.entities : std::set<int>())
      followed.emplace(key.first, tag);
  for (const int body : entities(dimension))
    followed.emplace(dimension, body);
  gmsh::vectorpair wholes;
  for (const int d : {dimension - 1, dimension})
    for (const int tag : entities(d))
      if (followed.count({d, tag}) > 0)
        wholes.emplace_back(d, tag);

  gmsh::vectorpair unused;
  std::vector<gmsh::vectorpair> pieces;
  set_option("Geometry.ToleranceBoolean", contact_distance * box_of(-1, -1).diagonal());
  gmsh::model::occ::fragment(wholes, {}, unused, pieces);
  gmsh::model::occ::synchronize();

  std::map<std::pair<int, int>, std::set<int>> heirs;
  std::set<int> bodies;
  std::set<int> overlaps;
  for (std::size_t k = 0; k < wholes.size(); ++k)
    for (const auto &[piece_dimension, piece] : pieces[k])
      if (piece_dimension == wholes[k].first && heirs[wholes[k]].insert(piece).second &&
          piece_dimension == dimension && !bodies.insert(piece).second)
        overlaps.insert(piece);
  for (auto &[key, group] : groups)
    for (const int tag : std::exchange(group.entities, {}))
      group.entities.merge(std::set(heirs[{key.first, tag}]));

  if (!overlaps.empty())
    warnings.push_back("bodies of the CAD file overlap, in " + count_of(overlaps.size(), "place") +
                       ". Each overlap is a region of its own, which --validate lists. If that "
                       "is not meant, unite the bodies or cut one from the other.");
}
} // namespace infgmres::cad
