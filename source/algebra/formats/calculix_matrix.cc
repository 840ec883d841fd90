// What CalculiX writes with *FREQUENCY, SOLVER=MATRIXSTORAGE: the upper triangle, with no header.

#include "algebra/formats/matrix_readers.h"
#include "base/text.h"

#include <algorithm>

namespace infgmres
{
void read_calculix_matrix(Scanner &in, MatrixCollector &collector)
{
  const auto for_each_entry = [&](const auto &visit)
  {
    while (!in.is_done())
      if (const std::vector<std::string_view> words = split_words(in.line()); words.size() == 3)
        visit(to_integer(words[0]), to_integer(words[1]), to_number(words[2]));
      else if (!words.empty())
        throw InputError("a line of CalculiX's matrices has a row, a column and a value. Write "
                         "them again, with *FREQUENCY, SOLVER=MATRIXSTORAGE.");
  };

  const Scanner start = in;
  std::int64_t size = 0;
  bool ends_on_diagonal = false;
  for_each_entry(
      [&](std::int64_t row, std::int64_t column, double /*value*/)
      {
        size = std::max({size, row, column});
        ends_on_diagonal = row == size && column == size;
      });
  if (!ends_on_diagonal || start.rest().find_last_of(" \r\n") + 1 != start.rest().size())
    throw InputError("the last line is not ended, or is not the last of the diagonal, so the file "
                     "is cut off. Copy it again.");
  collector.start(size, size, Symmetry::symmetric);
  in = start;
  for_each_entry([&](std::int64_t row, std::int64_t column, double value)
                 { collector.add(row, column, value); });
}
} // namespace infgmres
