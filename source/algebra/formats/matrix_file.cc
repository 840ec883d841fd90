#include "algebra/formats/matrix_readers.h"
#include "algebra/vectors/maps.h"
#include "base/machine.h"
#include "base/text.h"
#include "base/text_file.h"

#include <algorithm>

namespace infgmres
{
namespace
{
int checked_index(std::int64_t index, const char *what, int highest)
{
  if (index < 1 || index > highest)
    throw InputError(std::string("the ") + what + " is '" + std::to_string(index) +
                     "', but must be a whole number from 1 to " + std::to_string(highest) + ".");
  return static_cast<int>(index);
}

using TextReader = void (*)(Scanner &, MatrixCollector &);

TextReader reader_for(std::string_view text, const std::filesystem::path &file)
{
  std::vector<std::string> lines;
  for (Scanner in(text); lines.size() < 4 && !in.is_done();)
    lines.push_back(fold(in.line().substr(0, 200)));
  lines.resize(4);
  const std::string first = fold(Scanner(text).peek().substr(0, 200));
  if (first.find("matrixmarket") == std::string::npos && lines[3].rfind('(', 0) == 0)
    return read_harwell_boeing;
  if (mentions(file.extension().string() + file.stem().extension().string(), "sti mas") &&
      parse_number(first))
    return read_calculix_matrix;
  if (first.rfind('*', 0) == 0 ||
      (first.rfind('%', 0) != 0 && std::count(lines[0].begin(), lines[0].end(), ',') == 4))
    return read_abaqus_matrix;
  return read_matrix_market;
}

/// Version 4 has no header.
bool is_matlab(std::string_view bytes, const std::filesystem::path &file)
{
  return bytes.find('\0') != std::string_view::npos &&
         (bytes.substr(0, 6) == "MATLAB" ||
          (fold(file.extension().string()) == ".mat" && bytes.substr(0, 2) != "\xFF\xFE"));
}

void read_on_this_rank(const std::filesystem::path &name, MatrixCollector &collector)
{
  const auto [file, words] = file_and_brackets(name);
  std::string variable;
  for (const std::string_view word : split_words(words, ", "))
    if (word == "symmetric")
      collector.is_called_symmetric = true;
    else
      variable += (variable.empty() ? "" : " ") + std::string(word);
  std::string bytes = read_bytes(file);
  if (is_matlab(bytes, file))
  {
    bytes = {};
    return read_matlab(file, variable, collector);
  }
  if (!variable.empty())
    throw InputError(quote(file.string()) +
                     " is no MATLAB file, so it has no variables. In Octave, save it with -v7.");
  const std::string text = with_plain_signs(decoded(std::move(bytes)));
  check_text(text, file);
  Scanner in(text);
  try
  {
    reader_for(text, file)(in, collector);
  }
  catch (const InputError &error)
  {
    throw InputError(name.string() + ":" + std::to_string(in.line_number()) + ": " + error.what());
  }
}
} // namespace

void MatrixCollector::start(std::int64_t n_rows, std::int64_t n_columns, Symmetry kind)
{
  symmetry = kind == Symmetry::general && is_called_symmetric ? Symmetry::symmetric : kind;
  is_transposed =
      (n_rows == 1 || (use.is_output && n_rows != n_columns)) && n_columns == use.n_rows;
  constexpr int largest = std::numeric_limits<int>::max();
  matrix.n_rows = checked_index(n_rows, "number of rows", largest);
  matrix.n_columns = checked_index(n_columns, "number of columns", largest);
  if (is_transposed)
    std::swap(matrix.n_rows, matrix.n_columns);
  constexpr double least_bytes_per_row = 500;
  if (least_bytes_per_row * std::max(matrix.n_rows, matrix.n_columns) > memory)
    throw InputError("a system of this size cannot be solved in the " +
                     rounded_text(memory / 1e9, 2) +
                     " GB that there are. Check the size line, or use more nodes.");
  if (symmetry != Symmetry::general && n_rows != n_columns)
    throw InputError("only a square matrix can have a symmetry. Write 'general' in the banner.");
  std::tie(first_row, end_row) = even_share(matrix.n_rows, communicator);
}

void MatrixCollector::add(std::int64_t row, std::int64_t column, Complex value)
{
  const int i = checked_index(is_transposed ? column : row, "row", matrix.n_rows) - 1;
  const int j = checked_index(is_transposed ? row : column, "column", matrix.n_columns) - 1;
  if (!std::isfinite(value.real()) || !std::isfinite(value.imag()))
    throw InputError("the entry (" + std::to_string(row) + ", " + std::to_string(column) +
                     ") is not finite. Correct it.");
  keep(i, j, value);
  if (i != j && value != 0.0)
    matrix.has_triangle[i < j ? 1 : 0] = true;
  if (symmetry == Symmetry::general || value == 0.0)
    return;
  const Complex mirrored = symmetry == Symmetry::skew        ? -value
                           : symmetry == Symmetry::hermitian ? std::conj(value)
                                                             : value;
  if (i == j)
  {
    if (std::abs(mirrored - value) > 1e-14 * std::abs(value))
      throw InputError("this diagonal entry does not have the symmetry that the header claims. "
                       "Call the matrix general there.");
    return;
  }
  if (matrix.has_triangle[0] && matrix.has_triangle[1])
    throw InputError(
        "there are entries on both sides of the diagonal, but with a symmetry only one side is "
        "stored. If the file holds the whole matrix, call it general in the header, and not "
        "symmetric after its name.");
  keep(j, i, mirrored);
}

MatrixFile MatrixCollector::finish()
{
  if (symmetry != Symmetry::general && (matrix.has_triangle[0] || matrix.has_triangle[1]))
    matrix.has_triangle = {true, true};
  return std::move(matrix);
}

void MatrixCollector::keep(int row, int column, Complex value)
{
  matrix.is_complex = matrix.is_complex || value.imag() != 0;
  for (const int p : {0, 1})
    if (const double part = p == 0 ? value.real() : value.imag();
        part != 0 && row >= first_row && row < end_row)
      matrix.parts[p].push_back({row, column, part});
}

MatrixFile read_matrix_file(const std::filesystem::path &file, const Communicator &communicator,
                            const MatrixUse &use)
{
  MatrixCollector collector(use, communicator, total_memory(communicator));
  communicator.together([&] { read_on_this_rank(file, collector); });
  return collector.finish();
}
} // namespace infgmres
