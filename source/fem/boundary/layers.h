#pragma once

#include "fem/discretization/outline.h"

#include <infgmres/base/parameters.h>
#include <infgmres/fem/coefficient.h>
#include <infgmres/formula/formula_reader.h>

namespace infgmres
{
/// A perfectly matched layer along one side of the outline.
struct Layer
{
  int side;
  double thickness;
  /// The mean over the layer of the imaginary part of the stretch.
  Formula strength;
  Position low;
  Position high;

  /// What the layer adds to the stretch 1 along its axis.
  Formula stretch() const;

  bool holds(const Position &point) const;
};

/// The layers that "PML boundaries" and "PML strength" in @p section ask for.
std::vector<Layer> read_layers(const Parameters &section, const Names &boundaries,
                               const Outline &outline, const FormulaReader &formulas);

void declare_layer_parameters(Parameters &section);
} // namespace infgmres
