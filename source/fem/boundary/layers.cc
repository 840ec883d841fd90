#include "fem/boundary/layers.h"

#include "base/text.h"
#include "fem/assembly/named_lists.h"
#include "formula/node.h"

namespace infgmres
{
void declare_layer_parameters(Parameters &section)
{
  section.declare(
      "PML boundaries", "",
      "`WHERE: thickness`. A perfectly matched layer takes up so much of the mesh along each of "
      "these boundaries, which must be sides of the box around the domain. `all` is every side.");
  section.declare("PML strength", "3",
                  "S, which may depend on mu. A wave that meets a layer of thickness T head-on "
                  "comes back weaker by exp(-2 k S T).");
}

Formula Layer::stretch() const
{
  using namespace internal;
  const int axis = side / 2;
  const Formula x = make_coordinate(axis);
  const Formula depth = make_call("max", {0, side % 2 == 0 ? high[axis] - x : x - low[axis]});
  return Complex(0, 3 / (thickness * thickness)) * strength * make(Operation::power, {depth, 2});
}

bool Layer::holds(const Position &point) const
{
  return low[side / 2] <= point[side / 2] && point[side / 2] <= high[side / 2];
}

std::vector<Layer> read_layers(const Parameters &section, const Names &boundaries,
                               const Outline &outline, const FormulaReader &formulas)
{
  const Formula strength = formulas.formula(section["PML strength"], 0);
  if (!strength.depends_on_mu())
    formulas.positive(section["PML strength"]);

  std::map<int, double> thicknesses;
  for (const auto &[where, ids, value] : read_named_list(section["PML boundaries"], boundaries))
    for (const unsigned int id : ids)
      for (const int side : outline.sides.at(id))
        if (side != Outline::nowhere)
          thicknesses[side] = formulas.positive(value);
        else if (!where.is("all"))
          where.fail(quote(where.text()) +
                     " does not lie in the sides of the box around the domain. Give the mesh a "
                     "rectangular outline, or use a Robin condition.");
  if (thicknesses.empty() && !section["PML boundaries"].items().empty())
    section["PML boundaries"].fail("no boundary lies in a side of the box around the domain. Give "
                                   "the mesh a rectangular outline, or use a Robin condition.");

  std::vector<Layer> layers;
  for (const auto &[side, thickness] : thicknesses)
  {
    const int axis = side / 2;
    const auto opposite = thicknesses.find(side ^ 1);
    if (thickness + (opposite == thicknesses.end() ? 0 : opposite->second) >=
        outline.high[axis] - outline.low[axis])
      section["PML boundaries"].fail(std::string("the layers fill the whole domain in ") +
                                     "xyz"[axis] + ". Make them thinner, or the domain larger.");
    Layer &layer = layers.emplace_back(Layer{side, thickness, strength, outline.low, outline.high});
    if (side % 2 == 0)
      layer.high[axis] = outline.low[axis] + thickness;
    else
      layer.low[axis] = outline.high[axis] - thickness;
  }
  return layers;
}
} // namespace infgmres
