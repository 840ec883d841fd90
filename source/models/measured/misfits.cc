// Where a fit does not stand for the rows of its table, though it is near most of them.

#include "base/text.h"
#include "models/measured/tables.h"

#include <algorithm>

namespace infgmres
{
namespace
{
double median_of(std::vector<double> numbers)
{
  const auto middle = numbers.begin() + static_cast<std::ptrdiff_t>(numbers.size() / 2);
  std::nth_element(numbers.begin(), middle, numbers.end());
  return *middle;
}
} // namespace

std::optional<std::string> missed_rows(const MeasuredTable &table,
                                       const std::vector<double> &errors)
{
  // Normal noise passes so many times its median once in a million rows.
  constexpr double beyond_noise = 7.3;
  constexpr double least_error = 0.05;
  const double bar = std::max(least_error, beyond_noise * median_of(errors));
  const auto is_missed = [&](double error) { return error > bar; };
  const auto worst = std::max_element(errors.begin(), errors.end());
  if (!is_missed(*worst))
    return std::nullopt;

  const auto first =
      std::find_if_not(std::reverse_iterator(worst), errors.rend(), is_missed).base();
  const auto end = std::find_if_not(worst, errors.end(), is_missed);
  const auto mu_at = [&](auto row) { return rounded_text(table.points[row - errors.begin()], 6); };
  const auto n_others = std::count_if(errors.begin(), errors.end(), is_missed) - (end - first);
  return "the fit to " + quote(table.name) + " misses " +
         (end - first == 1 ? "the row at mu = " + mu_at(first) + " by "
                           : "the " + count_of(end - first, "row") + " from mu = " + mu_at(first) +
                                 " to " + mu_at(end - 1) + " by up to ") +
         rounded_text(100 * *worst, 3) + "%" +
         (n_others > 0 ? ", and " + count_of(n_others, "row") + " elsewhere" : "") +
         ". It leaves out narrow peaks and tones. If those are real, give more rows across them, "
         "or a table of that band alone.";
}

std::optional<std::string> changed_sign(const MeasuredTable &table)
{
  constexpr int steps_between_rows = 4;
  constexpr double least_share = 0.05;
  for (const Complex turn : {Complex(1), Complex(-1), Complex(0, 1), Complex(0, -1)})
  {
    std::vector<double> parts;
    for (const Complex value : table.values)
      parts.push_back((turn * value).real());
    const double usual = median_of(parts);
    if (*std::min_element(parts.begin(), parts.end()) < 0 || usual == 0)
      continue;
    for (std::size_t row = 1; row < parts.size(); ++row)
      for (int step = 0; step <= steps_between_rows; ++step)
      {
        const double mu = table.points[row - 1] +
                          (table.points[row] - table.points[row - 1]) * step / steps_between_rows;
        const Complex value = table.fit(Position{}, mu);
        if ((turn * value).real() < -std::max(least_share * usual, 1e-6 * std::abs(value)))
          return "at mu = " + rounded_text(mu, 6) + ", the fit to " + quote(table.name) + " is " +
                 rounded_text(value, 3) + ", but in no row has the " +
                 (turn.imag() == 0 ? "real" : "imaginary") +
                 " part that sign. So the model may gain energy there. Give more rows near it.";
      }
  }
  return std::nullopt;
}
} // namespace infgmres
