#pragma once

#include <infgmres/formula/formula.h>

#include <functional>
#include <map>
#include <string>

namespace infgmres
{
/// The formulas that the user has given names to.
using Definitions = std::map<std::string, Formula>;

/// Gives the function that table("name") stands for.
using TableLookup = std::function<Formula(const std::string &name)>;

/// In brackets after that name, it says that the table as it stands is to be an impedance.
constexpr std::string_view impedance_mark = "an impedance";

/**
 * Parse @p text. An InputError gives the column of a fault, counting the first character of
 * @p text as @p first_column.
 */
Formula parse_formula(const std::string &text, const Definitions &definitions,
                      std::size_t first_column = 1, const TableLookup &tables = {});
} // namespace infgmres
