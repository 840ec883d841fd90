#pragma once

#include "formula/context.h"
#include <infgmres/base/parameters.h>

#include <infgmres/solver/sweep.h>

namespace infgmres
{
void declare_solver_parameters(Parameters &solver);

/// The options in the section "Solver", with messages and progress going to the log.
/// From the section Solver of @p parameters, and the keys on resonances in the section Output.
SweepOptions read_solver_options(const Parameters &parameters, const Context &context);

/// Throw @p error again, with the file, line and key that it is about.
[[noreturn]] void blame_parameter(const OptionError &error, const Parameters &solver);
} // namespace infgmres
