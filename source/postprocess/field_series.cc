#include "postprocess/field_series.h"

#include "base/text.h"

namespace infgmres
{
void FieldSeries::add(std::size_t number, double time,
                      const std::vector<FieldWriter::Field> &fields,
                      const std::map<std::string, double> &constants)
{
  constexpr std::size_t n_digits = 5;
  std::string digits = std::to_string(number);
  digits.insert(0, n_digits - std::min(n_digits, digits.size()), '0');
  const std::string file = writer.write(fields, constants, folder, name + "-" + digits);
  data_sets += "    <DataSet timestep=\"" + exact_text(time) + "\" part=\"0\" file=\"" + name +
               "/" + file + "\"/>\n";
}

void FieldSeries::finish() const
{
  output.write(name + ".pvd",
               [&](std::ostream &out)
               {
                 out << "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" "
                        "version=\"0.1\">\n  <Collection>\n"
                     << data_sets << "  </Collection>\n</VTKFile>\n";
               });
}

std::map<std::string, double> constants_for(const SweepPoint &point, const SweepGrid &grid,
                                            bool are_listed)
{
  std::map<std::string, double> constants{{"mu_re", point.mu.real()}, {"mu_im", point.mu.imag()}};
  for (const auto &column : grid.columns(point.parameters, are_listed))
    constants.insert(column);
  return constants;
}

std::size_t read_field_count(const Parameters &output, const FormulaReader &formulas)
{
  const Setting &fields = output["Fields"];
  if (fields.is("all"))
    return std::numeric_limits<std::size_t>::max();
  return fields.is("none") ? 0 : formulas.integer(fields, 0, most_points, "'all', 'none'");
}
} // namespace infgmres
