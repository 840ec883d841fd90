#pragma once

#include "formula/context.h"
#include "postprocess/sweep_grid.h"
#include <infgmres/base/parameters.h>

namespace infgmres
{
void declare_sweep_parameters(Parameters &sweep);

/// The names in its key "Parameters".
std::vector<Setting> parameter_names(const Parameters &sweep);

/**
 * The values of mu that the section "Sweep" lists, then those in its file, then random ones; and
 * its parameters. These must be the @p saved ones, if a basis has fixed them. One of those may be a
 * definition instead.
 */
SweepGrid read_sweep(const Parameters &sweep, const Context &context,
                     const std::vector<std::string> *saved);
} // namespace infgmres
