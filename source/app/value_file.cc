#include "app/value_file.h"

#include "base/text.h"

#include <infgmres/base/errors.h>

#include <algorithm>

namespace infgmres
{
namespace
{
std::vector<std::string> cells_of(std::string_view row)
{
  const bool has_semicolon = row.find(';') != std::string_view::npos;
  const bool has_comma = row.find(',') != std::string_view::npos;
  const std::string_view separators = has_semicolon ? ";" : has_comma ? "," : " \t";
  std::vector<std::string> cells;
  // An empty first cell must not let the imaginary part pass for the real one.
  if (separators.find(row.front()) != std::string_view::npos)
    cells.emplace_back();
  for (std::string_view word : split_words(row, separators))
  {
    word = trim(word);
    if (word.size() >= 2 && word.front() == '"' && word.back() == '"')
      word = trim(word.substr(1, word.size() - 2));
    std::string &cell = cells.emplace_back(word);
    std::replace(cell.begin(), cell.end(), ',', '.');
  }
  return cells;
}

bool is_among(std::string_view word, std::initializer_list<std::string_view> words)
{
  return std::find(words.begin(), words.end(), word) != words.end();
}

/// Or stands for one, so that to skip it as a heading would lose a value.
bool could_be_a_number(const std::string &cell)
{
  constexpr std::string_view minus_sign = "\xE2\x88\x92";
  const std::string word = fold(cell);
  const bool is_full_width = word >= "\xEF\xBC\x8B" && word < "\xEF\xBC\x9A";
  return word.find_first_of("0123456789+-.") == 0 || word.rfind(minus_sign, 0) == 0 ||
         is_full_width || is_among(word, {"nan", "inf", "infinity", "na", "n/a", "null"});
}

/// A spreadsheet's errors start like comments.
bool has_error_cell(std::string_view line)
{
  const std::string_view rest = line.substr(std::min(line.find_first_of("#%"), line.size()));
  return is_among(rest.substr(0, rest.find_first_of(",;\t \"")),
                  {"#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"});
}

/// Whether this heading of the first of two columns rules out that it has the real parts.
bool names_another_column(const std::string &heading)
{
  const std::string text = fold(heading);
  const auto words = split_words(text, " _.()");
  return words.empty() ||
         std::any_of(
             words.begin(), words.end(),
             [](std::string_view word) {
               return is_among(word, {"im", "imag", "imaginary", "index", "id", "no", "nr"});
             });
}

/// Whether a row has no number in it, or starts with two words, as a title does.
bool is_heading(const std::vector<std::string> &cells)
{
  const auto is_word = [](const std::string &cell)
  {
    return !cell.empty() && std::isalpha(static_cast<unsigned char>(cell[0])) != 0 &&
           !could_be_a_number(cell);
  };
  return std::none_of(cells.begin(), cells.end(), could_be_a_number) ||
         (cells.size() > 1 && is_word(cells[0]) && is_word(cells[1]));
}

/// Whether "1,5" could be 1 + 5i or 1.5.
bool is_ambiguous(std::string_view row)
{
  return std::count(row.begin(), row.end(), ',') == 1 &&
         row.find_first_of(".; \t") == std::string_view::npos && row.back() != ',';
}
} // namespace

std::vector<Complex> parse_value_file(std::string_view text, const std::string &name)
{
  std::vector<Complex> values;
  std::string doubt;
  bool has_decimal_points = false;
  std::vector<std::string> heading;
  std::size_t number = 0;
  for (const std::string_view line : split_lines(text))
  {
    ++number;
    const auto place = [&] { return name + ":" + std::to_string(number) + ": "; };
    if (has_error_cell(line))
      throw InputError(place() + quote(trim(line)) +
                       " has a spreadsheet's error. Correct the cell.");
    const std::string_view row = trim(line.substr(0, line.find_first_of("#%")));
    if (row.find_first_not_of(",; \t") == std::string_view::npos)
      continue;
    const std::vector<std::string> cells = cells_of(row);
    if (values.empty() && is_heading(cells))
    {
      heading = cells;
      continue;
    }
    if (cells.size() == 2 && heading.size() == 2 && names_another_column(heading[0]))
      throw InputError(place() + "the first column is headed " + quote(heading[0]) +
                       ". Give only the real part, and then the imaginary part.");

    const std::optional<double> real = parse_number(cells[0]);
    const std::optional<double> imaginary = cells.size() > 1 ? parse_number(cells[1]) : 0;
    if (!real || !imaginary || cells.size() > 2)
      throw InputError(place() + quote(row) +
                       " is not one finite number, or a real and an imaginary part.");
    values.emplace_back(*real, *imaginary);
    has_decimal_points = has_decimal_points || row.find('.') != std::string_view::npos;
    if (doubt.empty() && is_ambiguous(row) && *imaginary != 0)
      doubt = place() + quote(row) +
              " may have a decimal comma, or two parts. Write decimals with '.', or put a blank "
              "after the comma.";
  }
  if (!doubt.empty() && !has_decimal_points)
    throw InputError(doubt);
  if (values.empty())
    throw InputError(quote(name) + " has no values. Write one on each row.");
  return values;
}
} // namespace infgmres
