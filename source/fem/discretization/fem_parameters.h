#pragma once

#include "formula/context.h"

#include <infgmres/base/parameters.h>

namespace infgmres
{
/// On cells that are no cubes, and for a mesh tolerance.
constexpr unsigned int highest_degree = 8;

/// Declare what all PDE models share: the geometry, refinement and degree.
void declare_fem_parameters(Parameters &parameters);

/// The degree that the user asks for.
unsigned int polynomial_degree(const Parameters &parameters, const Context &context, int dimension);

/// The relative error that the user allows the mesh, if any.
std::optional<double> mesh_tolerance(const Parameters &parameters, const FormulaReader &formulas);
} // namespace infgmres
