#include "models/measured_tables.h"

#include "algebra/matrices/rational_fit.h"
#include "base/text.h"
#include "base/text_file.h"

#include <infgmres/base/errors.h>

namespace infgmres
{
namespace
{
void check_range(const MeasuredTable &table, const std::vector<Complex> &values)
{
  const double slack = 1e-12 * (table.points.back() - table.points.front());
  for (const Complex mu : values)
    if (mu.real() < table.points.front() - slack || mu.real() > table.points.back() + slack)
      throw InputError("mu = " + rounded_text(mu) + " is outside the table " + quote(table.name) +
                       ", which goes from " + rounded_text(table.points.front(), 6) + " to " +
                       rounded_text(table.points.back(), 6) +
                       ". Narrow the sweep, or extend the table.");
}
} // namespace

void MeasuredTables::require(const std::vector<Complex> &values)
{
  const auto [low, high] = std::minmax_element(
      values.begin(), values.end(), [](Complex a, Complex b) { return a.real() < b.real(); });
  ends = {*low, *high};
  for (const MeasuredTable &table : all())
    check_range(table, ends);
}

Formula MeasuredTables::function_of(const std::filesystem::path &file)
{
  for (const MeasuredTable &table : saved)
    if (table.name == file.filename())
      return table.fit;

  const std::filesystem::path key = std::filesystem::absolute(file).lexically_normal();
  if (tables.count(key) == 0)
  {
    constexpr double largest_misfit = 0.05;
    MeasuredTable table = parse_measured_table(read_text(file), file);
    const RationalFit fit(table.points, table.values);
    table.fit = fit.function;
    log.print("Table " + quote(table.name) + ": " + count_of(table.points.size(), "row") +
              ", fitted with " + count_of(fit.n_poles, "pole") + " and a misfit of " +
              rounded_text(100 * fit.misfit, 2) + "%");
    if (!(fit.misfit <= largest_misfit))
      log.warn("the fit to " + quote(table.name) +
               " is far from its rows. Compare them in the report, and give more rows where the "
               "values change fast.");
    tables[key] = table;
  }
  check_range(tables[key], ends);
  return tables[key].fit;
}

std::vector<MeasuredTable> MeasuredTables::all() const
{
  std::vector<MeasuredTable> list = saved;
  for (const auto &[file, table] : tables)
    list.push_back(table);
  return list;
}
} // namespace infgmres
