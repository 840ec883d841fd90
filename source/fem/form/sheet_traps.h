#pragma once

#include "fem/discretization/space.h"

#include <infgmres/fem/coefficient.h>

// Sheets whose mesh or thickness gives a wrong answer with a small residual.
namespace infgmres
{
/// What is known of each face of the sheets.
struct SheetPatch
{
  std::vector<unsigned int> vertices;
  Position middle;
  Position normal;
  /// Its shortest side.
  double width;
  double thickness;
  bool is_straight = true;
};

/**
 * Facets are flat faces that have a slight kink at every corner. A curved shell carries a pressure
 * by stretching, but a facet bends, with about six times its depth over its thickness of that
 * stress.
 */
inline std::optional<std::string> warn_of_flat_faces(const std::vector<SheetPatch> &faces,
                                                     unsigned int dimension)
{
  constexpr double least_corner = 0.9; // In radians.
  constexpr double most_depth = 0.02;
  constexpr std::size_t fewest_facets = 4;
  std::map<unsigned int, std::vector<Position>> normals;
  for (const SheetPatch &face : faces)
    for (const unsigned int vertex : face.vertices)
      normals[vertex].push_back(face.normal);
  std::vector<std::pair<double, Position>> depths;
  for (const SheetPatch &face : faces)
  {
    double kink = face.is_straight ? least_corner : 0;
    for (const unsigned int vertex : face.vertices)
    {
      double largest = 0;
      for (const Position &other : normals[vertex])
        if (const double angle = std::acos(std::min(1.0, std::abs(dot(other, face.normal))));
            angle < least_corner)
          largest = std::max(largest, angle);
      kink = std::min(kink, largest);
    }
    if (const double depth = kink * face.width / 8 / face.thickness; depth > most_depth)
      depths.emplace_back(depth, face.middle);
  }
  if (depths.size() < fewest_facets)
    return std::nullopt;
  const auto &[depth, place] = *std::max_element(depths.begin(), depths.end());
  return "near " + text_of(place, dimension) +
         ", a curved shell is made of flat facets, which miss the curve by about " +
         rounded_text(depth, 2) +
         " of its thickness. Under a pressure they bend, so stresses and displacements may be many "
         "times too large. Export a mesh of second order, or declare 'Curved surfaces'.";
}

/// The warnings, which are the same on all ranks.
template <int dim>
std::vector<std::string> sheet_traps(const Space<dim> &space, const Coefficient &thickness,
                                     const SweepPoint &value)
{
  std::vector<SheetPatch> faces;
  double thickest = 0;
  for (const SheetFace<dim> &sheet : space.sheet_list().faces())
  {
    const CellGeometry shape = space.geometry(sheet, 2);
    const UnitCell &unit = UnitCell::of(sheet.shape);
    const Position middle = shape(unit.interior().middle);
    SheetPatch &face = faces.emplace_back(
        SheetPatch{{},
                   middle,
                   shape.jacobian(unit.interior().middle).normal(dim),
                   INFINITY,
                   std::abs(thickness.in_region(sheet.region).at(middle, value))});
    for (std::size_t c = 0; c < sheet.corners.size(); ++c)
    {
      const Position &a = unit.corners[c];
      const Position &b = unit.corners[(c + 1) % sheet.corners.size()];
      const double side = length(shape(a) - shape(b));
      face.vertices.push_back(
          space.sheet_list().joined(sheet.cell()->vertex_index(sheet.corners[c])));
      face.width = std::min(face.width, side);
      face.is_straight = face.is_straight &&
                         length(0.5 * (shape(a) + shape(b)) - shape(0.5 * (a + b))) < 1e-4 * side;
    }
    thickest = std::max(thickest, face.thickness);
  }

  std::vector<std::string> warnings;
  if (const std::optional<std::string> facets = warn_of_flat_faces(faces, dim))
    warnings.push_back(*facets);
  if (const double size = length(space.mesh().outline().high - space.mesh().outline().low);
      thickest > 0.3 * size)
    warnings.push_back("a shell is " + rounded_text(thickest) + " thick, in a model that is " +
                       rounded_text(size) +
                       " across, so it is no shell. Give the thickness in the units after 'Scale', "
                       "or model a solid.");
  return warnings;
}
} // namespace infgmres
