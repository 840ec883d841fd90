#include "algebra/formats/matrix_readers.h"
#include "algebra/vectors/maps.h"
#include "base/text.h"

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

std::size_t MatrixCollector::choose(const std::vector<std::string> &names) const
{
  if (names.empty())
    throw InputError("it has no matrix. Export it again.");
  if (wanted_name.empty() && names.size() > 1)
    throw InputError("it has the matrices " + quote(join(names)) +
                     ". Name one in brackets after the file, as in " +
                     quote(file.filename().string() + "(" + names[0] + ")") + ".");
  if (std::count(names.begin(), names.end(), wanted_name) > 1)
    throw InputError("it has several matrices " + quote(wanted_name) +
                     ". Write them to files of their own.");
  const auto found =
      wanted_name.empty() ? names.begin() : std::find(names.begin(), names.end(), wanted_name);
  if (found == names.end())
    throw InputError("it has no matrix " + quote(wanted_name) + ". " +
                     suggest_or_list(wanted_name, names));
  return found - names.begin();
}
} // namespace infgmres
