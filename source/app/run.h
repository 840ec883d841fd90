#pragma once

#include "base/communicator.h"
#include "base/log.h"
#include "base/parameters.h"

namespace infgmres
{
/// Every parameter of the program, with its default.
Parameters declare_parameters();

/// Solve the sweep and write its results. Returns whether every value was solved. Collective.
bool run(const Parameters &parameters, const Communicator &communicator, Log &log);

/// The same from the basis that an earlier run has saved in @p folder, with no factorization.
bool evaluate(const std::filesystem::path &folder, const Parameters &parameters,
              const Communicator &communicator, Log &log);

/// Throw any InputError that run() would throw before it solves. Writes nothing. Collective.
void validate(const Parameters &parameters, const Communicator &communicator, Log &log);
} // namespace infgmres
