#include "base/table.h"
#include "base/text.h"
#include "models/measured_tables.h"

#include <infgmres/base/errors.h>

namespace infgmres
{
MeasuredTable parse_measured_table(std::string_view text, const std::filesystem::path &path)
{
  constexpr std::size_t most_rows = 100000;
  const TextTable table(text, path.string(), true);
  std::vector<std::size_t> columns;
  for (std::size_t c = 0; c < table.n_columns(); ++c)
    if (!table.is_text(c))
      columns.push_back(c);
  if (columns.size() < 2 || columns.size() > 3)
    table.fail(0,
               "the table has " + count_of(columns.size(), "column") +
                   " of numbers. Give mu, the real part and, if there is one, the imaginary part.");
  if (table.n_rows() < 3 || table.n_rows() > most_rows)
    table.fail(0, "the table has " + count_of(table.n_rows(), "row") + ". Give from 3 to 100,000.");
  if (!table.headings().empty())
  {
    const auto refuse = [&](std::size_t c, std::string_view words, const std::string &remedy)
    {
      if (const std::string heading = table.headings()[c].text(); mentions(heading, words))
        table.fail(0, "a column is headed " + quote(heading) + ". " + remedy);
    };
    const std::string order = "Give mu, the real part and the imaginary part, in that order.";
    refuse(columns[0], "index id no nr", order);
    refuse(columns[0], "khz mhz ghz", "No units are converted, so give mu as the sweep has it.");
    refuse(columns[1], "im imag* reactance freq*", order);
    for (std::size_t k = 1; k < columns.size(); ++k)
      refuse(columns[k], "phase angle arg deg* rad db", order);
  }

  MeasuredTable result{path.filename().string(), {}, {}, {}};
  for (std::size_t row = 0; row < table.n_rows(); ++row)
  {
    const Complex mu = table.number(row, columns[0]);
    const Complex first = table.number(row, columns[1]);
    const Complex second = columns.size() == 3 ? table.number(row, columns[2]) : 0;
    if (mu.imag() != 0 || second.imag() != 0 || (columns.size() == 3 && first.imag() != 0))
      table.fail(row, "this row has a complex number where a real one belongs.");
    if (row > 0 && mu.real() == result.points.back())
      table.fail(row, "mu = " + rounded_text(mu) + " is repeated. Keep one of its rows.");
    if (row > 0 && mu.real() < result.points.back())
      table.fail(row, "mu = " + rounded_text(mu) +
                          " is below that of the row before. Sort the table by rising mu.");
    result.points.push_back(mu.real());
    result.values.push_back(first + Complex(0, second.real()));
  }
  return result;
}
} // namespace infgmres
