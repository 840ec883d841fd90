#include "fem/output/fields.h"

#include "base/text.h"

#include <infgmres/base/errors.h>

#include <algorithm>
#include <set>

namespace infgmres
{
bool is_plain_name(const std::string &name)
{
  const auto is_letter = [](char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); };
  return !name.empty() && is_letter(name.front()) &&
         std::all_of(name.begin(), name.end(),
                     [&](char c) { return is_letter(c) || (c >= '0' && c <= '9') || c == '_'; });
}

std::vector<std::string> checked_field_names(std::vector<std::string> names,
                                             std::size_t n_components, unsigned int dimension)
{
  if (names.empty())
    for (std::size_t c = 0; c < n_components; ++c)
      names.push_back(
          n_components == 1 || n_components == dimension ? "u" : "u_" + std::to_string(c + 1));
  if (names.size() != n_components)
    throw InputError("the element has " + count_of(n_components, "component") +
                     ", and field_names() gives " + count_of(names.size(), "name") +
                     ". Give one for each.");

  std::set<std::string> seen;
  for (const NamedField &field : fields_named(names))
    if (!is_plain_name(field.name))
      throw InputError(
          quote(field.name) +
          " cannot name a field. Use a letter, and then letters, digits and underscores.");
    else if (!seen.insert(field.name).second ||
             (field.n_components != 1 && field.n_components != dimension))
      throw InputError("the field " + quote(field.name) +
                       " is neither a scalar nor a vector. Give its name once, or once for each "
                       "dimension in a row.");
  return names;
}

std::vector<NamedField> fields_named(const std::vector<std::string> &names)
{
  std::vector<NamedField> fields;
  for (std::size_t c = 0; c < names.size(); ++c)
    if (c > 0 && names[c] == names[c - 1])
      ++fields.back().n_components;
    else
      fields.push_back(
          {names[c], c, 1, names[c].rfind("u_", 0) == 0 ? names[c].substr(1) : "_" + names[c]});
  if (fields.size() == 1)
    fields.front().qualifier.clear();
  return fields;
}

std::vector<std::string> component_suffixes(const std::vector<std::string> &names)
{
  const std::vector<NamedField> fields = fields_named(names);
  const auto n_vectors = std::count_if(
      fields.begin(), fields.end(), [](const NamedField &field) { return field.n_components > 1; });
  std::vector<std::string> suffixes;
  for (const NamedField &field : fields)
    for (std::size_t d = 0; d < field.n_components; ++d)
      suffixes.push_back(field.n_components == 1
                             ? field.qualifier
                             : (n_vectors > 1 ? field.qualifier : "") + "_" + "xyz"[d]);
  return suffixes;
}
} // namespace infgmres
