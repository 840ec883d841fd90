#include "models/measured/columns.h"

#include "base/text.h"

#include <infgmres/base/errors.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>

namespace infgmres
{
namespace
{
using Roles = std::vector<Role>;

/// For each role, its word in a reading, and what the log calls it.
constexpr std::array<std::pair<const char *, const char *>, 9> role_names{
    {{"-", "nothing"},
     {"mu", "mu"},
     {"re", "the real part"},
     {"im", "the imaginary part"},
     {"magnitude", "the magnitude"},
     {"db", "20 log10 of the magnitude"},
     {"spl", "a level in dB above 20 µPa"},
     {"deg", "the phase in degrees"},
     {"rad", "the phase in radians"}}};

/// "khz" or "hz to rad/s". A unit by itself is converted to hertz.
std::optional<double> frequency_factor(const std::string &word)
{
  static const std::map<std::string, double> hertz{
      {"hz", 1},    {"khz", 1e3},          {"mhz", 1e6},
      {"ghz", 1e9}, {"rad/s", 0.5 / M_PI}, {"rpm", 1.0 / 60}};
  const std::size_t gap = word.find(" to ");
  const auto from = hertz.find(word.substr(0, gap));
  const auto to = hertz.find(gap == std::string::npos ? "hz" : word.substr(gap + 4));
  return from != hertz.end() && to != hertz.end() ? std::optional(from->second / to->second)
                                                  : std::nullopt;
}

/// Whether they give one mu and one value.
bool are_complete(Roles roles)
{
  roles.erase(std::remove(roles.begin(), roles.end(), Role::skipped), roles.end());
  std::sort(roles.begin(), roles.end());
  if (roles.size() < 2 || roles.size() > 3 || roles[0] != Role::mu)
    return false;
  const bool is_size = roles[1] >= Role::magnitude && roles[1] <= Role::sound_level;
  return roles.size() == 2 ? is_size || roles[1] == Role::real
         : is_size         ? roles[2] >= Role::degrees
                           : roles[1] == Role::real && roles[2] == Role::imaginary;
}

constexpr std::string_view magnitude_words = "magnitude mag abs amplitude modulus betrag |* z";
constexpr std::string_view phase_words = "phase angle arg theta phi winkel";

/// That of a column whose heading speaks of decibels.
Role role_of_level(const std::string &text)
{
  if (mentions(text, "dba dbc a c"))
    return Role::skipped;
  if (mentions(text, "re re0* re1* re2* ref*"))
  {
    const bool is_for_air = mentions(text, "20upa 20µpa 20μpa re20upa re20µpa re20μpa") ||
                            (mentions(text, "20") && mentions(text, "upa µpa μpa")) ||
                            (mentions(text, "2e-5 2e-05") && mentions(text, "pa"));
    return is_for_air ? Role::sound_level : Role::skipped;
  }
  if (mentions(text, "spl dbspl"))
    return Role::sound_level;
  return mentions(text, magnitude_words) || mentions(text, "gain") || fold(text) == "db"
             ? Role::level
             : Role::skipped;
}

/// That of one of two columns of values, or `skipped` if its heading does not tell.
Role role_by_heading(const TextTable::Heading &heading)
{
  const std::string text = heading.text();
  if (text.rfind('-', 0) == 0)
    return Role::skipped;
  if (mentions(text, "deg degree* grad °"))
    return Role::degrees;
  if (mentions(text, "rad radian*") && mentions(text, phase_words))
    return Role::radians;
  if (mentions(text, "db*"))
    return role_of_level(text);
  if (mentions(text, phase_words))
    return Role::skipped;
  if (mentions(text, "im imag* imz zim zi reactance") || fold(heading.name) == "x")
    return Role::imaginary;
  if (mentions(text, "re real* rez zre zr resistance") || fold(heading.name) == "r")
    return Role::real;
  return mentions(text, magnitude_words) ? Role::magnitude : Role::skipped;
}

/// Of the @p columns of values, in their order.
Roles value_roles(const TextTable &table, const std::vector<std::size_t> &columns,
                  const std::string &ending)
{
  constexpr std::string_view polar_words =
      "phase angle arg deg degree* db* spl leq laeq lceq lzeq °";
  Roles roles;
  std::string all_headings;
  for (std::size_t k = 0; k < columns.size() && !table.headings().empty(); ++k)
  {
    roles.push_back(role_by_heading(table.headings()[columns[k]]));
    all_headings += table.headings()[columns[k]].text() + " ";
  }
  if (roles == Roles{Role::magnitude})
    return {Role::real};
  Roles with_mu = roles;
  with_mu.push_back(Role::mu);
  const bool are_known = std::count(roles.begin(), roles.end(), Role::skipped) == 0;
  if (are_known && are_complete(with_mu))
    return roles;

  if (ending == ".zma" || ending == ".frd")
    roles = {ending == ".zma" ? Role::magnitude : Role::sound_level, Role::degrees};
  else if (columns.size() == 1 && !roles.empty() && !table.headings_may_be_a_title())
  {
    // Any real quantity may stand alone.
    if (roles[0] != Role::imaginary && !mentions(all_headings, polar_words) &&
        !mentions(all_headings, "rad freq*") && all_headings[0] != '-')
      roles = {Role::real};
  }
  else if (roles.empty() || (table.headings_may_be_a_title() && !are_known))
    roles = mentions(table.preamble(), polar_words) ? Roles(2) : Roles{Role::real, Role::imaginary};
  roles.resize(columns.size());
  return roles;
}
} // namespace

std::string text_of(Role role)
{
  return role_names.at(static_cast<std::size_t>(role)).second;
}

Reading::Reading(std::string_view words)
{
  for (const std::string_view given : split_words(words, ","))
  {
    const std::string word = fold(given);
    const auto *const name = std::find_if(role_names.begin(), role_names.end(),
                                          [&](const auto &one) { return word == one.first; });
    if (name != role_names.end())
      roles.push_back(static_cast<Role>(name - role_names.begin()));
    else if (const std::optional<double> factor = frequency_factor(word))
    {
      roles.push_back(Role::mu);
      mu_factor = *factor;
    }
    else if (word == "conjugate")
      is_conjugate = true;
    else if (word.size() == 3 && word.find_first_of("syz") == 0 &&
             word.find_first_not_of("123456789", 1) == std::string::npos && entry.empty())
      entry = word;
    else
      throw InputError(quote(trim(given)) +
                       " is no meaning of a column. The choices are: mu, a unit such as kHz or "
                       "'Hz to rad/s', re, im, magnitude, dB, SPL, deg, rad, and - for none.");
  }
  if (names_values() ? !are_complete(roles) : roles.size() > 1 || roles == Roles{Role::skipped})
    throw InputError(quote(words) + " is not mu and one value. Name mu once, and either re and "
                                    "perhaps im, or magnitude, dB or SPL and perhaps deg or rad.");
}

bool Reading::names_values() const
{
  return std::any_of(roles.begin(), roles.end(), [](Role role) { return role > Role::mu; });
}

void MeasuredValue::add(Role role, std::complex<double> number)
{
  constexpr double reference_pressure = 20e-6;
  if (role == Role::real || role == Role::magnitude)
    sum += number;
  else if (role == Role::imaginary)
    sum += std::complex(0.0, number.real());
  else if (role == Role::level || role == Role::sound_level)
    sum += (role == Role::level ? 1 : reference_pressure) * std::pow(10, number.real() / 20);
  else if (role == Role::degrees || role == Role::radians)
    angle = number.real() * (role == Role::degrees ? M_PI / 180 : 1);
}

Roles roles_of(const TextTable &table, const Reading &reading, const std::filesystem::path &file)
{
  if (reading.names_values())
  {
    if (reading.roles.size() > table.n_columns())
      table.fail(0, "the table has only " + count_of(table.n_columns(), "column") +
                        ". Name no more in the brackets.");
    Roles roles = reading.roles;
    roles.resize(table.n_columns());
    return roles;
  }

  const std::string call = "table(\"" + file.filename().string();
  const auto refuse = [&](const std::string &cause)
  {
    table.fail(0, cause + ". Say what each column is, as in " + call +
                      "(mu, re, im)\"). Other readings are (mu, magnitude, deg), (mu, dB, rad) and "
                      "(-, mu, re).");
  };
  std::vector<std::size_t> columns;
  std::vector<std::string> headings;
  for (std::size_t c = 0; c < table.n_columns(); ++c)
    if (!table.is_text(c))
    {
      columns.push_back(c);
      headings.push_back(table.headings().empty() ? "" : quote(table.headings()[c].text()));
    }
  if (columns.size() < 2 || columns.size() > 3)
    refuse("the table has " + count_of(columns.size(), "column") + " of numbers");
  const std::string first = table.headings().empty() ? "" : table.headings()[columns[0]].text();
  if (mentions(first, "index id no nr"))
    refuse("the first column is headed " + quote(first));
  if (mentions(first, "khz mhz ghz") && reading.roles.empty())
    table.fail(0, "the first column is headed " + quote(first) +
                      ", and mu may have another unit. Write " + call +
                      (mentions(first, "khz")   ? "(kHz)"
                       : mentions(first, "mhz") ? "(MHz)"
                                                : "(GHz)") +
                      "\") to convert it to hertz, or put (mu) there to keep it.");

  Roles roles(table.n_columns());
  roles[columns[0]] = Role::mu;
  columns.erase(columns.begin());
  const Roles values = value_roles(table, columns, fold(file.extension().string()));
  for (std::size_t k = 0; k < columns.size(); ++k)
    roles[columns[k]] = values[k];
  if (!are_complete(roles) || std::count(values.begin(), values.end(), Role::skipped) > 0)
    refuse(table.headings().empty()
               ? "the lines above the numbers speak of a level or a phase"
               : "the headings " + join(headings) + " leave open how the value is given");
  return roles;
}
} // namespace infgmres
