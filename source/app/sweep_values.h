#pragma once

#include "formula/context.h"
#include <infgmres/base/parameters.h>

namespace infgmres
{
struct SweepValues
{
  std::vector<Complex> values;
  /// So many of them, the last ones, were drawn at random.
  std::size_t n_samples = 0;
};

void declare_sweep_parameters(Parameters &sweep);

/// The values of mu that the section "Sweep" lists, then those in its file, then random ones.
SweepValues read_sweep_values(const Parameters &sweep, const Context &context);
} // namespace infgmres
