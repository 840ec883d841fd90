#pragma once

#include "base/parameters.h"
#include "formula/context.h"
#include "postprocess/sweep_values.h"

namespace infgmres
{
void declare_sweep_parameters(Parameters &sweep);

/// The values of mu that the section "Sweep" lists, then those in its file, then random ones.
SweepValues read_sweep_values(const Parameters &sweep, const Context &context);
} // namespace infgmres
