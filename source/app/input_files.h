#pragma once

#include <infgmres/base/parameters.h>

namespace infgmres
{
/// All that may be the name of a file in the @p parameters. Not all of them exist.
std::vector<std::filesystem::path> files_named_in(const Parameters &parameters);

/// Such as a pipe, or a name like /dev/stdin that means something else in each process.
bool is_for_this_process_only(const std::filesystem::path &file);

/// A hash of the @p parameters, of the files that they name, and of some further @p facts.
std::size_t hash_of_input(Parameters parameters, const std::string &facts);
} // namespace infgmres
