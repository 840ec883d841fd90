#pragma once

#include "formula/context.h"

#include <infgmres/base/parameters.h>

namespace infgmres
{
/// Declare what all PDE models share: the geometry, refinement, degree and probes.
void declare_fem_parameters(Parameters &parameters);

/// The degree that the user asks for.
unsigned int polynomial_degree(const Parameters &parameters, const Context &context, int dimension);
} // namespace infgmres
