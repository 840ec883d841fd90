#pragma once

#include <infgmres/base/parameters.h>

namespace infgmres
{
/// Declare what all PDE models share: the geometry, refinement, degree and probes.
void declare_fem_parameters(Parameters &parameters);
} // namespace infgmres
