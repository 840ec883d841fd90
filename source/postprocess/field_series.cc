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
} // namespace infgmres
