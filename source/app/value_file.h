#pragma once

#include <infgmres/formula/formula.h>

#include <string_view>

namespace infgmres
{
/**
 * The values in a list with one a row: a real number, or a real and an imaginary part.
 *
 * Blanks or a comma stand between the parts; or a semicolon, and then decimal commas are allowed.
 * Comments start with # or %, and rows of words before the first value are a heading.
 * Messages call the file @p name.
 */
std::vector<Complex> parse_value_file(std::string_view text, const std::string &name);
} // namespace infgmres
