#pragma once

#include "formula/parser.h"

namespace infgmres
{
bool is_identifier(const std::string &text);

/// Throw an InputError unless a definition can have this @p name.
void check_name(const std::string &name);

/// A parameter of the sweep. Throws an InputError if none can have this @p name.
Formula parameter_called(const std::string &name);

/// Throw an InputError if @p formula has a parameter, which cannot stand in this @p place.
void refuse_parameters(const Formula &formula, const std::string &place);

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
