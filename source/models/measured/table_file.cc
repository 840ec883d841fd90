#include "models/measured/table_file.h"

#include "base/text.h"
#include "models/measured/columns.h"

#include <infgmres/base/errors.h>

#include <algorithm>

namespace infgmres
{
namespace
{
/// Than an impedance in its own units.
constexpr std::string_view other_quantities =
    "absorption* alpha α sac reflection* admittance* conductance susceptance normali* rho* ρ* z0";

void read_columns(std::string_view text, const std::filesystem::path &path, const Reading &reading,
                  TableFile &file)
{
  if (!reading.entry.empty())
    throw InputError(quote(path.string()) + " is no Touchstone file, so it has no entry " +
                     quote(reading.entry) + ". Those end in .s1p, .s2p and so on, or in .ts.");
  const TextTable table(text, path.string(), true);
  const std::vector<Role> roles = roles_of(table, reading, path);
  const bool may_be_complex =
      std::all_of(roles.begin(), roles.end(), [](Role role) { return role <= Role::real; });

  std::vector<std::string> meanings;
  for (std::size_t c = 0; c < roles.size(); ++c)
    if (roles[c] != Role::skipped)
    {
      const std::string heading = table.headings().empty() ? "" : table.headings()[c].text();
      const bool is_named = !heading.empty() && !table.headings_may_be_a_title();
      meanings.push_back(
          (is_named ? quote(heading) : "column " + std::to_string(c + 1)) + " is " +
          (roles[c] == Role::real && may_be_complex ? "the value" : text_of(roles[c])));
      if (roles[c] == Role::mu && reading.roles.empty() &&
          mentions(heading, "rad rpm angular omega ω"))
        file.doubts.not_in_hertz = heading;
      if (roles[c] != Role::mu && mentions(heading, other_quantities) && !reading.names_values())
        file.doubts.no_impedance = "a column headed " + quote(heading);
      if (roles[c] == Role::sound_level && !reading.names_values())
        file.doubts.no_impedance = "a sound level";
      file.is_polar = file.is_polar || roles[c] >= Role::degrees;
    }
  file.meaning = join(meanings);

  for (std::size_t row = 0; row < table.n_rows(); ++row)
  {
    double mu = 0;
    MeasuredValue value;
    for (std::size_t c = 0; c < roles.size(); ++c)
    {
      const Complex number = roles[c] == Role::skipped ? 0 : table.number(row, c);
      if (number.imag() != 0 && !(roles[c] == Role::real && may_be_complex))
        table.fail(row, "this row has a complex number where a real one belongs.");
      if (roles[c] == Role::magnitude && file.is_polar && number.real() < 0)
        table.fail(row, "this row has a magnitude below 0. If it is in decibels, put "
                        "(mu, dB, deg) after the file's name.");
      mu = roles[c] == Role::mu ? number.real() : mu;
      value.add(roles[c], number);
    }
    if (const std::optional<std::string> fault = file.add(mu, value.value()))
      table.fail(row, *fault);
  }
}
} // namespace

std::optional<std::string> TableFile::add(double mu, Complex value)
{
  constexpr std::size_t most_rows = 100000;
  constexpr double largest = 1e150;
  if (points.size() == most_rows)
    return "the table has over 100,000 rows. Leave some out.";
  if (!(std::abs(mu) < largest && std::abs(value) < largest))
    return "this row has a number that is too large to fit. Correct it.";
  if (!points.empty() && mu == points.back())
    return "mu = " + rounded_text(mu) + " is repeated. Keep one of its rows.";
  if (!points.empty() && mu < points.back())
    return "mu = " + rounded_text(mu) +
           " is below that of the row before. Sort the table by rising mu.";
  points.push_back(mu);
  values.push_back(value);
  return std::nullopt;
}

TableFile parse_table_file(std::string_view text, const std::filesystem::path &path,
                           std::string_view words)
{
  const Reading reading(words);
  TableFile file;
  if (is_touchstone(path))
    read_touchstone(text, path, reading, file);
  else
    read_columns(text, path, reading, file);
  if (file.points.size() < 3)
    throw InputError(quote(path.string()) + " has " + count_of(file.points.size(), "row") +
                     ". Give from 3 to 100,000.");

  for (double &mu : file.points)
    mu *= reading.mu_factor;
  for (Complex &value : file.values)
    value = reading.is_conjugate ? std::conj(value) : value;
  if (reading.mu_factor != 1)
    file.meaning += ". mu is multiplied by " + rounded_text(reading.mu_factor, 6);
  if (reading.is_conjugate)
    file.meaning += ". The values are conjugated";
  else if (file.is_polar)
    file.meaning += ". Measured phases are mostly for exp(+iwt): if the model's are not, put "
                    "(conjugate) after the file's name";
  return file;
}
} // namespace infgmres
