#include "storage/version_1.h"

#include "fem/output/observables.h"

#include <nlohmann/json.hpp>

namespace infgmres
{
void update_description(nlohmann::json &description)
{
  using Json = nlohmann::json;
  Json &outputs = description.at("outputs");
  if (!outputs.contains("angular_unit") && outputs.contains("pressure"))
  {
    outputs["angular_unit"] = 2 * M_PI;
    for (Json &functional : outputs.at("functionals"))
      if (functional.at("quadratic") &&
          functional.at("name").get<std::string>().rfind("power", 0) == 0)
        functional["unit"] = "W";
  }
  else if (outputs.value("solid", false))
    outputs["angular_unit"] = 1;
  if (!outputs.contains("plain"))
    return;

  // The columns are the plain outputs, their imaginary parts if they have any, and the waves.
  const std::size_t n_plain = outputs.at("plain");
  const bool are_complex = outputs.at("complex");
  Json &functionals = outputs["functionals"] = Json::array();
  for (const Functional &one : numbered_outputs(0, n_plain, are_complex))
  {
    functionals.push_back({{"name", one.name}, {"quadratic", false}});
    for (const Functional::Term &term : one.terms)
      functionals.back()["terms"].push_back(
          {{"function", term.function.to_string()}, {"index", term.index}});
  }
  std::size_t n_columns = are_complex ? 2 * n_plain : n_plain;
  for (Json &wave : outputs.at("waves"))
    wave["column"] = n_columns++;
  outputs.update({{"columns", n_columns}, {"quadratic_forms", 0}});

  if (description.contains("mesh"))
  {
    Json &mesh = description.at("mesh");
    mesh.update(
        {{"simplices", false},
         {"nodal", true},
         {"field_names", Json::array()},
         {"mapped_vectors", Json::array()},
         {"samples",
          mesh.at("has_hanging_nodes").get<bool>() ? description.at("unknowns").get<int>() : 0}});
  }
}

SplitForm::Matrix with_unit_rows(const Epetra_CrsMatrix &hanging)
{
  std::vector<Entry> entries = local_entries(hanging);
  for (int i = 0; i < hanging.NumMyRows(); ++i)
    if (hanging.NumMyEntries(i) == 0)
      entries.push_back({hanging.GRID(i), hanging.GRID(i), 1});
  return make_matrix(hanging.RowMap(), hanging.RowMap(), entries);
}
} // namespace infgmres
