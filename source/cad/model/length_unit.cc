// Gmsh does not tell a file's unit, so we look it up ourselves.

#include "base/text.h"
#include "cad/model/cad_file.h"

#include <algorithm>
#include <cmath>
#include <map>

namespace infgmres::cad
{
namespace
{
struct KnownUnit
{
  const char *name;
  double metres;
  int iges_flag;
  const char *iges_names;
  const char *step_prefix;
};

constexpr KnownUnit known_units[] = {{"inches", 0.0254, 1, "in inch", ""},
                                     {"millimetres", 1e-3, 2, "mm", ".MILLI."},
                                     {"feet", 0.3048, 4, "ft", ""},
                                     {"miles", 1609.344, 5, "mi", ""},
                                     {"metres", 1, 6, "m", "$"},
                                     {"kilometres", 1e3, 7, "km", ".KILO."},
                                     {"mils", 2.54e-5, 8, "mil", ""},
                                     {"micrometres", 1e-6, 9, "um", ".MICRO."},
                                     {"centimetres", 1e-2, 10, "cm", ".CENTI."},
                                     {"microinches", 2.54e-8, 11, "uin", ""},
                                     {"decimetres", 0.1, -1, "", ".DECI."},
                                     {"nanometres", 1e-9, -1, "", ".NANO."}};

const KnownUnit *known_unit(double metres)
{
  for (const KnownUnit &unit : known_units)
    if (std::abs(metres / unit.metres - 1) < 1e-6)
      return &unit;
  return nullptr;
}

/// The words of each STEP entity that mentions a unit, by its label, such as "#12".
using UnitEntities = std::map<std::string, std::vector<std::string>>;

/// An inch is an entity that refers to a measure, 25.4, which refers to the millimetre. Each entity
/// is taken out as it is read, so that references in a circle end.
std::optional<double> metres_of(const std::string &label, UnitEntities &entities, int depth)
{
  constexpr int most_references = 8;
  const auto entity = entities.extract(label);
  if (entity.empty() || depth > most_references)
    return std::nullopt;
  const std::vector<std::string> &words = entity.mapped();
  if (const auto metre = std::find(words.begin() + 1, words.end(), ".METRE."); metre != words.end())
    for (const KnownUnit &unit : known_units)
      if (metre[-1] == unit.step_prefix)
        return unit.metres;

  double factor = 1;
  for (std::size_t k = 1; k < words.size(); ++k)
    if (words[k - 1] == "LENGTH_MEASURE")
      factor = parse_number(words[k]).value_or(0);
    else if (const auto metres = metres_of(words[k], entities, depth + 1);
             metres && factor > 0 && std::isnormal(factor * *metres))
      return factor * *metres;
  return std::nullopt;
}

/// The fields of the global section. A string stands as its length, an H and its letters.
std::vector<std::string> iges_globals(std::string_view text)
{
  std::string section;
  for (const std::string_view line : split_lines(text))
    if (line.size() > 72 && line[72] == 'G')
      section += line.substr(0, 72);
  const char separator = section.size() > 2 && section.rfind("1H", 0) == 0 ? section[2] : ',';

  std::vector<std::string> fields(1);
  for (std::size_t k = 0; k < section.size(); ++k)
    if (const auto count = section[k] == 'H' ? parse_number(trim(fields.back())) : std::nullopt;
        count && *count >= 0 && *count < section.size())
    {
      fields.back() = section.substr(k + 1, static_cast<std::size_t>(*count));
      k += fields.back().size();
    }
    else if (section[k] == separator)
      fields.emplace_back();
    else
      fields.back() += section[k];
  return fields;
}
} // namespace

std::string LengthUnit::name() const
{
  return is_common() ? known_unit(metres)->name : "units of " + rounded_text(metres, 6) + " m";
}

bool LengthUnit::is_common() const
{
  return known_unit(metres) != nullptr;
}

std::optional<LengthUnit> unit_of_step(std::string_view text)
{
  UnitEntities entities;
  std::vector<std::string> contexts;
  for (const std::string_view statement : split_words(text, ";"))
    if (statement.find("UNIT") != std::string::npos)
    {
      std::vector<std::string_view> words = split_words(statement, " \t\r\n=(),");
      // A comment may stand before the label.
      words.erase(words.begin(),
                  std::find_if(words.begin(), words.end(),
                               [](std::string_view word) { return word[0] == '#'; }));
      if (words.empty())
        continue;
      entities[std::string(words[0])] = {words.begin(), words.end()};
      if (statement.find("GLOBAL_UNIT_ASSIGNED_CONTEXT") != std::string::npos)
        contexts.insert(contexts.end(),
                        std::find(words.begin(), words.end(), "GLOBAL_UNIT_ASSIGNED_CONTEXT"),
                        words.end());
    }
  for (const std::string &label : contexts)
    if (const std::optional<double> metres = metres_of(label, entities, 0))
      return LengthUnit{*metres};
  return std::nullopt;
}

std::optional<LengthUnit> unit_of_iges(std::string_view text)
{
  constexpr std::size_t flag_field = 13;
  constexpr int flag_for_name = 3;
  const std::vector<std::string> fields = iges_globals(text);
  if (fields.size() <= flag_field + 1)
    return std::nullopt;
  const double flag = parse_number(trim(fields[flag_field])).value_or(flag_for_name);
  for (const KnownUnit &unit : known_units)
    if (flag == flag_for_name ? mentions(fold(fields[flag_field + 1]), unit.iges_names)
                              : flag == unit.iges_flag)
      return LengthUnit{unit.metres};
  return std::nullopt;
}
} // namespace infgmres::cad
