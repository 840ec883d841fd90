#pragma once

#include "base/communicator.h"
#include "base/log.h"
#include <infgmres/formula/formula_reader.h>

namespace infgmres
{
/// What every plugin is given beside its parameters.
struct Context
{
  Communicator communicator;
  Log &log;
  FormulaReader formulas;
};
} // namespace infgmres
