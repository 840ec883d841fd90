#pragma once

#include <infgmres/formula/formula_reader.h>

namespace infgmres
{
/// A circle, a sphere, or a cylinder without ends.
class Surface
{
public:
  /// Read "circle(x, y, r)", "sphere(x, y, z, r)" or "cylinder(x, y, z, dx, dy, dz, r)".
  Surface(const Setting &setting, const FormulaReader &formulas, unsigned int dimension);

  const Setting &setting() const { return origin; }

  /// The step from the center or the axis to @p point, in radii.
  Position radial(const Position &point) const;

  /// The nearest point on the surface.
  Position project(const Position &point) const;

  /// Whether @p point is on it, to the digits that people type.
  bool holds(const Position &point) const;

private:
  Setting origin;
  Position center{};
  /// A unit vector, or zero.
  Position axis{};
  double radius = 0;
};
} // namespace infgmres
