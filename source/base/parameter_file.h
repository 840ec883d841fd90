#pragma once

#include "base/communicator.h"
#include "base/log.h"
#include "base/parameters.h"

#include <filesystem>

namespace infgmres
{
/**
 * Read a .prm file into the declared @p parameters.
 *
 * The syntax is deal.II's: `set Key = value`, `subsection Name`, `end` and `include file`. A `#`
 * starts a comment unless written `\#`, and a final backslash continues the line.
 */
void read_parameter_file(const std::filesystem::path &file, Parameters &parameters,
                         const Communicator &communicator, Log &log);
} // namespace infgmres
