#pragma once

#include "base/parameters.h"
#include "formula/context.h"

namespace infgmres
{
void declare_sweep_parameters(Parameters &sweep);

/// The values of mu that the section "Sweep" lists, followed by those in its file.
std::vector<Complex> read_sweep_values(const Parameters &sweep, const Context &context);
} // namespace infgmres
