#pragma once

#include "formula/parser.h"

namespace infgmres
{
/// Whether the language itself gives @p name a meaning, as a variable, constant or function.
bool is_reserved_name(const std::string &name);

namespace internal
{
/// What a name stands for. @p where, such as " at column 9", goes into the message if it is
/// unknown.
Formula look_up_name(const std::string &name, const Definitions &definitions,
                     const std::string &where);

/// A function or comparison applied to @p arguments, which are checked.
Formula apply_function(const std::string &name, const std::vector<Formula> &arguments,
                       const std::string &where);
} // namespace internal
} // namespace infgmres
