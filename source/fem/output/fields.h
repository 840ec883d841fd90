#pragma once

#include <string>
#include <vector>

// The components of a solution, grouped into named scalars and vectors.
namespace infgmres
{
struct NamedField
{
  std::string name;
  std::size_t first_component;
  /// 1 or the dimension.
  std::size_t n_components;
  /// What tells it from the other fields in a name: nothing if it is alone, else such as "_p".
  std::string qualifier;
};

/// Whether @p name can stand in a table's header or an XML attribute as it is.
bool is_plain_name(const std::string &name);

/// The @p names that a model gives its components, or the usual ones if there are none. Throws an
/// InputError if they do not form fields.
std::vector<std::string> checked_field_names(std::vector<std::string> names,
                                             std::size_t n_components, unsigned int dimension);

std::vector<NamedField> fields_named(const std::vector<std::string> &names);

/// What tells each component in the name of a probe: nothing for a scalar, else "_x", "_1" or "_p".
std::vector<std::string> component_suffixes(const std::vector<std::string> &names);
} // namespace infgmres
