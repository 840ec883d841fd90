#include "algebra/formats/matrix_market.h"

#include "algebra/formats/matrix_readers.h"
#include "base/text.h"
#include <infgmres/base/setting.h>

#include <ostream>

namespace infgmres
{
namespace
{
struct Banner
{
  explicit Banner(Scanner &in)
  {
    std::string line;
    while (line.empty() && !in.is_done())
      line = fold(in.line());
    const std::vector<std::string_view> words = split_words(line, " %");
    if (line.rfind("# created by octave", 0) == 0)
      throw InputError("this is Octave's text format. Save the matrix with -v7.");
    if (line.rfind('%', 0) != 0 || words.size() < 4 || words.size() > 5 ||
        words[0] != "matrixmarket" || (words.size() == 4 && words[1] != "vector"))
      throw InputError("this is no Matrix Market banner, such as '%%MatrixMarket matrix coordinate "
                       "real general'. Nor is the file Harwell-Boeing, MATLAB, or Abaqus's format "
                       "MATRIX INPUT. Export it in one of those, or put a banner and a size line "
                       "above a list of rows, columns and values.");
    const auto choice =
        [&](std::size_t k, const char *what, const std::vector<std::string> &choices)
    { return Setting(what, std::string(words[k])).choice(choices); };
    is_vector = choice(1, "the object", {"matrix", "vector"}) == 1;
    is_array = choice(2, "the format", {"coordinate", "array"}) == 1;
    n_parts = std::array{1, 1, 2, 0, 1, 1}[choice(
        3, "the field", {"real", "integer", "complex", "pattern", "double", "unsigned-integer"})];
    if (words.size() == 5)
      symmetry = static_cast<Symmetry>(
          choice(4, "the symmetry", {"general", "symmetric", "skew-symmetric", "hermitian"}));
    if (is_array && n_parts == 0)
      throw InputError("an array cannot be a pattern. Use the format 'coordinate'.");
  }

  std::int64_t first_stored_row(std::int64_t column) const
  {
    return symmetry == Symmetry::general ? 1 : column + (symmetry == Symmetry::skew ? 1 : 0);
  }

  bool is_vector;
  bool is_array;
  /// The numbers that make a value.
  std::size_t n_parts;
  Symmetry symmetry = Symmetry::general;
};

/// Those of the next line that has any before its comment. There are none at the end.
std::vector<std::string_view> next_words(Scanner &in)
{
  std::vector<std::string_view> words;
  while (words.empty() && !in.rest().empty())
  {
    const std::string_view line = in.line();
    words = split_words(line.substr(0, line.find('%')));
  }
  return words;
}
} // namespace

void read_matrix_market(Scanner &in, MatrixCollector &collector)
{
  const Banner banner(in);
  const std::vector<std::string_view> sizes = next_words(in);
  const std::size_t n_counts = banner.is_array ? 0 : 1;
  // Some vectors have the size line and the indices of a matrix.
  const bool has_columns = !banner.is_vector || sizes.size() == 2 + n_counts;
  if (sizes.size() != (has_columns ? 2 : 1) + n_counts)
    throw InputError(std::string("expected the size line, with the numbers of rows") +
                     (banner.is_array ? " and columns." : ", columns and entries."));
  const std::int64_t n_rows = to_integer(sizes[0]);
  const std::int64_t n_columns = has_columns ? to_integer(sizes[1]) : 1;
  collector.start(n_rows, n_columns, banner.symmetry);
  const std::int64_t n_entries =
      !banner.is_array ? to_integer(sizes.back())
      : banner.symmetry == Symmetry::general
          ? n_rows * n_columns
          : n_rows * (n_rows + (banner.symmetry == Symmetry::skew ? -1 : 1)) / 2;

  const std::size_t n_indices = banner.is_array ? 0 : has_columns ? 2 : 1;
  std::int64_t row = banner.first_stored_row(1);
  std::int64_t column = 1;
  for (std::int64_t count = 0; count != n_entries; ++count)
  {
    const std::vector<std::string_view> words = next_words(in);
    if (words.empty())
      throw InputError("the file ends after " + std::to_string(count) + " of its " +
                       std::to_string(n_entries) +
                       " entries. It is cut off, or its size line is wrong.");
    if (words.size() != n_indices + banner.n_parts)
      throw InputError("an entry of this kind of file has " +
                       count_of(n_indices + banner.n_parts, "number") + ", but this line has " +
                       std::to_string(words.size()) + ". Check the banner.");
    row = n_indices > 0 ? to_integer(words[0]) : row;
    column = n_indices > 1 ? to_integer(words[1]) : column;
    collector.add(row, column,
                  {banner.n_parts > 0 ? to_number(words[n_indices]) : 1,
                   banner.n_parts > 1 ? to_number(words.back()) : 0});
    if (banner.is_array && ++row > n_rows)
      row = banner.first_stored_row(++column);
  }
  if (!next_words(in).empty())
    throw InputError("there are more entries than the " + std::to_string(n_entries) +
                     " that the size line promises. Correct it.");
}

void write_coordinate_header(std::ostream &out, int n_rows, int n_columns, std::size_t n_entries)
{
  out << "%%MatrixMarket matrix coordinate real general\n"
      << n_rows << ' ' << n_columns << ' ' << n_entries << '\n';
}

void write_entries(std::ostream &out, const std::vector<Entry> &entries)
{
  for (const auto &[row, column, value] : entries)
    out << row + 1 << ' ' << column + 1 << ' ' << exact_text(value) << '\n';
}

void write_array_header(std::ostream &out, int n_rows, std::size_t n_columns, bool is_complex)
{
  out << "%%MatrixMarket matrix array " << (is_complex ? "complex" : "real") << " general\n"
      << n_rows << ' ' << n_columns << '\n';
}

void write_column(std::ostream &out, const SmallVector &column, bool is_complex)
{
  for (const Complex value : column)
    out << exact_text(value.real()) << (is_complex ? ' ' + exact_text(value.imag()) : "") << '\n';
}
} // namespace infgmres
