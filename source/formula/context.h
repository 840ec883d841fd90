#pragma once

#include "base/communicator.h"
#include "base/log.h"
#include <infgmres/formula/formula_reader.h>

#include <functional>

namespace infgmres
{
/// What a problem will roughly take.
struct Forecast
{
  double matrix_entries;
  /// For what is not distributed, such as the coarse mesh.
  double bytes_on_each_rank;
};

/// Hears of a problem before the bulk of the work on it begins, and may throw to call that off.
using Lookout = std::function<void(const Forecast &)>;

/// What every plugin is given beside its parameters.
struct Context
{
  Communicator communicator;
  Log &log;
  FormulaReader formulas;
  Lookout foresee = [](const Forecast &) {};
};
} // namespace infgmres
