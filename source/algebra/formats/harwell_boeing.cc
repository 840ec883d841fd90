// The Harwell-Boeing and Rutherford-Boeing formats: compressed columns, in the fields of Fortran
// formats.

#include "algebra/formats/matrix_readers.h"
#include "base/text.h"

#include <algorithm>
#include <utility>

namespace infgmres
{
namespace
{
/// Such as (16I5) or (1P,4D20.12).
class FortranFormat
{
public:
  explicit FortranFormat(std::string_view given)
  {
    std::string text = fold(given);
    text.erase(
        std::remove_if(text.begin(), text.end(), [](char c) { return c == ' ' || c == ','; }),
        text.end());
    std::size_t next = 0;
    const auto number = [&](std::size_t otherwise)
    {
      const std::size_t start = next;
      next = std::min(text.find_first_not_of("0123456789", start), text.size());
      return next == start || next > start + 4 ? otherwise
                                               : std::stoul(text.substr(start, next - start));
    };
    const auto accept = [&](std::string_view letters) {
      return next < text.size() && letters.find(text[next]) != std::string_view::npos && ++next > 0;
    };

    per_line = number(1);
    if (accept("p"))
      scale = std::exchange(per_line, number(1));
    const bool has_letter = accept("idefg");
    accept("s");
    width = number(0);
    n_decimals = accept(".") ? number(0) : 0;
    if (accept("e"))
      number(0);
    if (!has_letter || width == 0 || per_line == 0 || next != text.size())
      throw InputError(
          "the Fortran format " + quote(given) +
          " of this Harwell-Boeing file is not understood. Export it with one such as (4E20.12).");
  }

  std::vector<double> read(Scanner &in, std::size_t count) const
  {
    std::vector<double> numbers;
    while (numbers.size() < count)
    {
      const std::string_view line = in.line();
      const std::size_t n_here = std::min(per_line, count - numbers.size());
      if (line.data() + line.size() == in.rest().data() && line.size() < n_here * (width - 1))
        throw InputError("the last number of this Harwell-Boeing file is shorter than its field, "
                         "so the file is cut off. Copy it again.");
      // Some writers leave blanks between the numbers and do not keep to their widths.
      const std::vector<std::string_view> words = split_words(line);
      const bool is_free =
          words.size() == n_here &&
          std::none_of(words.begin(), words.end(),
                       [](std::string_view word)
                       { return std::isalpha(static_cast<unsigned char>(word.back())); });
      for (std::size_t k = 0; k < n_here && !words.empty(); ++k)
        numbers.push_back(value_of(is_free ? words[k] : field_of(line, k * width, width)));
    }
    return numbers;
  }

private:
  double value_of(std::string_view field) const
  {
    std::string text(field);
    if (const std::size_t letter = text.find_first_of("DEde");
        letter != std::string::npos && text.c_str()[letter + 1] == ' ')
      text[letter + 1] = '+';
    const double value = to_number(text);
    if (n_decimals > 0 && text.find('.') == std::string::npos && value != 0)
      throw InputError(quote(field) + " has no decimal point, so Fortran would imply one and "
                                      "others would not. Write the points.");
    const bool has_exponent = text.find_first_of("DEde+-", 1) != std::string::npos;
    return has_exponent ? value : value / std::pow(10, scale);
  }

  std::size_t per_line;
  std::size_t width;
  std::size_t n_decimals;
  std::size_t scale = 0;
};

std::vector<Complex> read_values(Scanner &in, const FortranFormat &format, std::size_t count,
                                 bool is_complex)
{
  const std::vector<double> numbers = format.read(in, is_complex ? 2 * count : count);
  std::vector<Complex> values(count);
  for (std::size_t k = 0; k < count; ++k)
    values[k] = is_complex ? Complex(numbers[2 * k], numbers[2 * k + 1]) : numbers[k];
  return values;
}

std::int64_t as_index(double number)
{
  return to_integer(exact_text(number));
}
} // namespace

void read_harwell_boeing(Scanner &in, MatrixCollector &collector)
{
  in.line();
  const std::vector<std::string_view> line_counts = split_words(in.line());
  const bool has_loads = line_counts.size() > 4 && to_integer(line_counts[4]) > 0;
  const std::string type = fold(in.word());
  const std::size_t symmetry =
      type.size() == 3 ? std::string_view("uszhr").find(type[1]) : std::string::npos;
  if (symmetry == std::string::npos || type.find_first_of("rcip") != 0 || type[2] != 'a')
    throw InputError(
        "the Harwell-Boeing type " + quote(type) +
        " is no assembled matrix with values or a pattern. Export it assembled, as RSA or RUA.");
  const std::int64_t n_rows = in.integer();
  const std::size_t n_columns = in.count();
  const std::size_t n_entries = in.count();
  in.line();
  const bool wants_loads = has_loads && collector.use.is_load;
  if (!wants_loads)
    collector.start(n_rows, static_cast<std::int64_t>(n_columns),
                    static_cast<Symmetry>(symmetry % 4));

  std::vector<FortranFormat> formats;
  for (const std::string_view text : split_words(in.line(), "()"))
    if (!trim(text).empty())
      formats.emplace_back(text);
  if (formats.size() < (wants_loads ? 4U : type[0] == 'p' ? 2U : 3U))
    throw InputError(
        "a Fortran format is missing from this Harwell-Boeing header. Export the file again.");
  const std::vector<std::string_view> loads =
      has_loads ? split_words(in.line()) : std::vector<std::string_view>();

  const std::vector<double> starts = formats[0].read(in, n_columns + 1);
  if (starts.front() != 1 || starts.back() != static_cast<double>(n_entries + 1) ||
      !std::is_sorted(starts.begin(), starts.end()))
    throw InputError("the column pointers of this Harwell-Boeing file do not rise from 1 to one "
                     "past its entries. Export it again.");
  const std::vector<double> rows = formats[1].read(in, n_entries);
  const std::vector<Complex> values = type[0] == 'p'
                                          ? std::vector<Complex>(n_entries, 1)
                                          : read_values(in, formats[2], n_entries, type[0] == 'c');
  if (!wants_loads)
  {
    for (std::size_t column = 0, k = 0; column < n_columns; ++column)
      for (; static_cast<double>(k + 1) < starts[column + 1]; ++k)
        collector.add(as_index(rows[k]), static_cast<std::int64_t>(column + 1), values[k]);
    if (!has_loads && !in.is_done())
      throw InputError(
          "there are more numbers than the Harwell-Boeing header promises. Export the file again.");
    return;
  }

  if (loads.size() < 2 || fold(loads[0]).rfind('f', 0) != 0)
    throw InputError("the right-hand sides of this Harwell-Boeing file are not stored in full. "
                     "Export them by themselves.");
  collector.start(n_rows, to_integer(loads[1]));
  const std::vector<Complex> b =
      read_values(in, formats[3], in.checked_count(n_rows * to_integer(loads[1])), type[0] == 'c');
  for (std::int64_t k = 0; k < static_cast<std::int64_t>(b.size()); ++k)
    collector.add(k % n_rows + 1, k / n_rows + 1, b[k]);
}
} // namespace infgmres
