#include "postprocess/tables/sweep_rows.h"

#include <ostream>

namespace infgmres
{
std::string SweepRows::headings() const
{
  std::string line = "index,source,mu_re,mu_im,residual,status,norm";
  for (const Quantity &quantity : quantities)
    line +=
        ',' + (quantity.is_real ? quantity.name : quantity.name + "_re," + quantity.name + "_im");
  return line + (has_errors ? ",error_estimate" : "") + grid.headings();
}

void SweepRows::write(std::ostream &out, std::size_t index, std::size_t source,
                      const Answer &answer) const
{
  out << index << ',' << source + 1 << ',' << table_text(answer.mu) << ','
      << table_text(answer.residual) << ',' << to_string(answer.status) << ','
      << table_text(answer.norm);
  for (const Quantity &quantity : quantities)
  {
    const Complex value = quantity.value(answer, source);
    out << ',' << (quantity.is_real ? table_text(value.real()) : table_text(value));
  }
  out << (has_errors ? ',' + table_text(answer.error_estimate) : "")
      << grid.cells(answer.parameters);
}

void write_sweep_table(const Results &results, std::ostream &out)
{
  const SweepRows rows{results.quantities, results.details.grid,
                       results.options.error_tolerance.has_value()};
  const std::optional<MeshVerdict> &mesh = results.details.mesh_verdict;
  out << rows.headings() << (mesh ? ",mesh_error" : "") << '\n';
  for (std::size_t index = 0; index < results.values.size(); ++index)
    for (std::size_t source = 0; source < results.n_sources(); ++source)
    {
      rows.write(out, index, source, results.answer(index, source));
      out << (mesh ? ',' + table_text(mesh->errors[index * results.n_sources() + source]) : "")
          << '\n';
    }
}
} // namespace infgmres
