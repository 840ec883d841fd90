#include "algebra/formats/matrix_market.h"

#include "algebra/vectors/maps.h"
#include "base/machine.h"
#include "base/text.h"
#include "base/text_file.h"
#include <infgmres/base/setting.h>

#include <ostream>

namespace infgmres
{
namespace
{
enum class Field
{
  real,
  integer,
  complex,
  pattern
};

enum class Symmetry
{
  general,
  symmetric,
  skew,
  hermitian
};

class Parser
{
public:
  Parser(std::string_view text, std::string name) : lines(split_lines(text)), name(std::move(name))
  {
  }

  /// Keeps the rows that fall to @p communicator's rank, without communicating.
  MatrixFile parse(const Communicator &communicator, double memory)
  {
    read_banner();
    const double n_entries = read_sizes(memory);
    std::tie(first_row, end_row) = even_share(matrix.n_rows, communicator);

    const std::size_t n_indices = is_array ? 0 : 2;
    const std::size_t n_words = n_indices + (field == Field::complex   ? 2
                                             : field == Field::pattern ? 0
                                                                       : 1);
    int row = first_stored_row(0);
    int column = 0;
    for (std::size_t count = 0; count < static_cast<std::size_t>(n_entries); ++count)
    {
      if (!next_line())
        fail("the file ends after " + std::to_string(count) + " of its " +
             rounded_text(n_entries, 17) + " entries. It is cut off, or its size line is wrong");
      if (words.size() != n_words)
        fail("an entry of this kind of file has " + count_of(n_words, "number") +
             ", but this line has " + std::to_string(words.size()) + ". Check the banner");
      if (!is_array)
      {
        row = whole_number(0, "row", 1, matrix.n_rows) - 1;
        column = whole_number(1, "column", 1, matrix.n_columns) - 1;
      }
      store(row, column,
            field == Field::pattern
                ? 1
                : Complex(number(n_indices), field == Field::complex ? number(n_indices + 1) : 0));
      if (is_array && ++row == matrix.n_rows)
        row = first_stored_row(++column);
    }
    if (next_line())
      fail("there are more entries than the " + rounded_text(n_entries, 17) +
           " that the size line promises. Correct it");
    return std::move(matrix);
  }

private:
  [[noreturn]] void fail(const std::string &cause) const
  {
    throw InputError(name + ":" + std::to_string(std::max<std::size_t>(line, 1)) + ": " + cause +
                     ".");
  }

  /// Move to the next line that is not blank, and unless asked not a comment.
  bool next_line(bool with_comments = false)
  {
    while (line < lines.size())
    {
      const std::string_view text = lines[line++];
      words = split_words(with_comments ? text : text.substr(0, text.find('%')));
      if (!words.empty())
        return true;
    }
    return false;
  }

  std::size_t choice(std::size_t word, const std::string &what,
                     const std::vector<std::string> &choices) const
  {
    return Setting(what, std::string(words[word]), name + ":" + std::to_string(line))
        .choice(choices);
  }

  void read_banner()
  {
    if (!next_line(true) || words.size() != 5 || fold(words[0]) != "%%matrixmarket")
      fail("this is no Matrix Market banner. The file must start with a line such as "
           "'%%MatrixMarket matrix coordinate real general'");
    choice(1, "the object", {"matrix"});
    is_array = choice(2, "the format", {"coordinate", "array"}) == 1;
    field =
        fold(words[3]) == "double"
            ? Field::real
            : static_cast<Field>(choice(3, "the field", {"real", "integer", "complex", "pattern"}));
    symmetry = static_cast<Symmetry>(
        choice(4, "the symmetry", {"general", "symmetric", "skew-symmetric", "hermitian"}));
    if (is_array && field == Field::pattern)
      fail("an array cannot be a pattern. Use the format 'coordinate'");
  }

  /// Returns the number of entries in the file.
  double read_sizes(double memory)
  {
    if (!next_line() || words.size() != (is_array ? 2U : 3U))
      fail(std::string("expected the size line, with the numbers of rows") +
           (is_array ? " and columns" : ", columns and entries"));
    constexpr int largest = std::numeric_limits<int>::max();
    matrix.n_rows = whole_number(0, "number of rows", 1, largest);
    matrix.n_columns = whole_number(1, "number of columns", 1, largest);
    constexpr double least_bytes_per_row = 500;
    if (least_bytes_per_row * std::max(matrix.n_rows, matrix.n_columns) > memory)
      fail("a system of this size cannot be solved in the " + rounded_text(memory / 1e9, 2) +
           " GB that there are. Check the size line, or use more nodes");
    if (symmetry != Symmetry::general && matrix.n_rows != matrix.n_columns)
      fail("only a square matrix can have a symmetry. Write 'general' in the banner");

    const double n = matrix.n_rows;
    if (!is_array)
      return whole_number(2, "number of entries", 0, largest);
    return symmetry == Symmetry::general ? n * matrix.n_columns
                                         : n * (n + (symmetry == Symmetry::skew ? -1 : 1)) / 2;
  }

  int first_stored_row(int column) const
  {
    return symmetry == Symmetry::general ? 0 : column + (symmetry == Symmetry::skew ? 1 : 0);
  }

  double number(std::size_t word) const
  {
    const std::optional<double> value = parse_number(words[word]);
    if (!value)
      fail(quote(words[word]) + " is not a finite number");
    return *value;
  }

  int whole_number(std::size_t word, const std::string &what, int lowest, int highest) const
  {
    const double value = number(word);
    if (value != std::floor(value) || value < lowest || value > highest)
      fail("the " + what + " is " + quote(words[word]) + ", but must be a whole number from " +
           std::to_string(lowest) + " to " + std::to_string(highest));
    return static_cast<int>(value);
  }

  void store(int row, int column, Complex value)
  {
    keep(row, column, value);
    if (symmetry == Symmetry::general || value == 0.0)
      return;
    const Complex mirrored = symmetry == Symmetry::skew        ? -value
                             : symmetry == Symmetry::hermitian ? std::conj(value)
                                                               : value;
    if (row == column)
    {
      if (std::abs(mirrored - value) > 1e-14 * std::abs(value))
        fail("this diagonal entry does not have the symmetry that the banner claims. Write "
             "'general' there");
      return;
    }
    has_triangle[row < column ? 1 : 0] = true;
    if (has_triangle[0] && has_triangle[1])
      fail("there are entries on both sides of the diagonal, but with a symmetry only one side is "
           "stored. If the file holds the whole matrix, write 'general' in the banner");
    keep(column, row, mirrored);
  }

  void keep(int row, int column, Complex value)
  {
    matrix.is_complex = matrix.is_complex || value.imag() != 0;
    for (const int p : {0, 1})
      if (const double part = p == 0 ? value.real() : value.imag();
          part != 0 && row >= first_row && row < end_row)
        matrix.parts[p].push_back({row, column, part});
  }

  std::vector<std::string_view> lines;
  std::string name;
  /// The current line, counted from 1, and its words.
  std::size_t line = 0;
  std::vector<std::string_view> words;

  bool is_array = false;
  Field field = Field::real;
  Symmetry symmetry = Symmetry::general;
  std::array<bool, 2> has_triangle{};
  int first_row = 0;
  int end_row = 0;
  MatrixFile matrix;
};
} // namespace

MatrixFile read_matrix_market(const std::filesystem::path &file, const Communicator &communicator)
{
  const double memory = total_memory(communicator);
  MatrixFile matrix;
  communicator.together(
      [&] { matrix = Parser(read_text(file), file.string()).parse(communicator, memory); });
  return matrix;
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
