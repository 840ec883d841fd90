#pragma once

#include <complex>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace infgmres
{
/// @p text without white space at its ends.
std::string_view trim(std::string_view text);

/// @p text with blanks for no-break and thin spaces, and with '-' for the Unicode minus sign.
std::string with_plain_signs(std::string text);

/// Lower case, with each run of white space as one blank: the form in which names are compared.
std::string fold(std::string_view text);

/// The lines of @p text, which may end in LF, CRLF or CR.
std::vector<std::string_view> split_lines(std::string_view text);

/// The non-empty runs between characters of @p separators.
std::vector<std::string_view> split_words(std::string_view text,
                                          std::string_view separators = " \t");

/// Whether one of the words of @p text is among the @p words. A final * stands for any ending.
bool mentions(std::string_view text, std::string_view words);

std::string join(const std::vector<std::string> &words, std::string_view separator = ", ");

/// User's text in quotes, shortened and without control characters, for use in a message.
std::string quote(std::string_view text);

/// "Did you mean 'k'?" if one of @p known is close to @p word, else an empty string.
std::string suggest(std::string_view word, const std::vector<std::string> &known);

/// A suggestion if there is one, else a list of the @p known words.
std::string suggest_or_list(std::string_view word, const std::vector<std::string> &known);

/// The finite number that is the whole of @p token. A leading + and Fortran's 1D-2 are accepted,
/// and what is too small for a double is 0.
std::optional<double> parse_number(std::string_view token);

/// The shortest text that reads back as exactly @p value.
std::string exact_text(double value);

/// @p value rounded to so many significant @p digits.
std::string rounded_text(double value, int digits = 3);

/// @p value in the notation of formulas, such as "1.5 - 2*i".
std::string rounded_text(std::complex<double> value, int digits = 6);

/// "1 value", "2,500 values".
std::string count_of(std::size_t count, const std::string &noun);
} // namespace infgmres
