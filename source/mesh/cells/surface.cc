#include "mesh/cells/surface.h"

#include "mesh/position.h"

namespace infgmres
{
Surface::Surface(const Setting &setting, const FormulaReader &formulas, unsigned int dimension)
    : origin(setting)
{
  const std::size_t kind =
      setting.piece(0, setting.text().find('(')).choice({"circle", "sphere", "cylinder"});
  if (dimension != (kind == 0 ? 2 : 3))
    setting.fail(quote(setting.text()) + " does not suit a " + std::to_string(dimension) +
                 "D mesh. Circles are for 2D, and spheres and cylinders for 3D.");

  constexpr std::array counts{3, 4, 7};
  constexpr std::array forms{
      "circle(x, y, radius).", "sphere(x, y, z, radius).",
      "cylinder(x, y, z, dx, dy, dz, radius), with a point of the axis and its direction."};
  const std::vector<Setting> arguments = setting.arguments(counts[kind], forms[kind]);
  for (std::size_t k = 0; k + 1 < arguments.size(); ++k)
    (k < 3 ? center : axis)[k % 3] = formulas.real(arguments[k]);
  radius = formulas.positive(arguments.back());

  if (kind == 2 && !std::isnormal(length(axis)))
    setting.fail("the axis of " + quote(setting.text()) + " has no direction. Give one.");
  if (kind == 2)
    axis = 1 / length(axis) * axis;
}

Position Surface::radial(const Position &point) const
{
  const Position step = point - center;
  return 1 / radius * (step - dot(step, axis) * axis);
}

Position Surface::project(const Position &point) const
{
  const Position step = radial(point);
  return point + radius * (1 / length(step) - 1) * step;
}

bool Surface::holds(const Position &point) const
{
  return std::abs(length(radial(point)) - 1) < 1e-4;
}
} // namespace infgmres
