#include "base/spread.h"
#include "fem/field_writer.h"
#include "postprocess/details.h"

#include <ostream>

namespace infgmres
{
namespace
{
bool are_real_and_increasing(const std::vector<Complex> &values)
{
  for (std::size_t k = 0; k < values.size(); ++k)
    if (values[k].imag() != 0 || (k > 0 && values[k].real() <= values[k - 1].real()))
      return false;
  return true;
}

/// solution.pvd and solution/: u on the mesh, as a series for ParaView.
class Fields : public Postprocessor
{
public:
  static void declare_parameters(Parameters &output)
  {
    output.declare("Fields", "10",
                   "For how many values u is written for ParaView, spread evenly over the sweep: a "
                   "number, `all` or `none`.");
  }

  Fields(const Parameters &output, const FormulaReader &formulas)
  {
    const Setting &fields = output["Fields"];
    if (fields.is("all"))
      count = std::numeric_limits<std::size_t>::max();
    else if (!fields.is("none"))
      count = formulas.integer(fields, 0, 10000000, "'all', 'none'");
  }

  std::vector<std::size_t> wanted_values(std::size_t n_values,
                                         std::size_t /*n_samples*/) const override
  {
    return evenly_spread(n_values, count);
  }

  std::string write(const Results &results, const OutputDirectory &output) const override
  {
    const std::vector<std::size_t> indices =
        evenly_spread(results.values.size(), results.details.problem.mesh ? count : 0);
    if (indices.empty())
      return "";
    const bool has_unsolved =
        !std::all_of(indices.begin(), indices.end(),
                     [&](std::size_t index) { return results.is_solved(index); });
    const FieldWriter writer(*results.details.problem.mesh, results.form.rows());
    const std::filesystem::path folder = output.subfolder("solution");
    const bool time_is_mu = are_real_and_increasing(results.values);
    std::string data_sets;
    for (std::size_t k = 0; k < indices.size(); ++k)
    {
      results.details.log.progress("writing field " + std::to_string(k + 1) + " of " +
                                   std::to_string(indices.size()));
      std::string number = std::to_string(indices[k]);
      number.insert(0, 5 - std::min<std::size_t>(5, number.size()), '0');
      const std::string file =
          writer.write(fields_of(results, indices[k]),
                       has_unsolved ? statuses_of(results, indices[k]) : Constants(), folder,
                       "solution-" + number);
      const double time =
          time_is_mu ? results.values[indices[k]].real() : static_cast<double>(indices[k]);
      data_sets += "    <DataSet timestep=\"" + exact_text(time) +
                   "\" part=\"0\" file=\"solution/" + file + "\"/>\n";
    }

    output.write("solution.pvd",
                 [&](std::ostream &out)
                 {
                   out << "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" "
                          "version=\"0.1\">\n  <Collection>\n"
                       << data_sets << "  </Collection>\n</VTKFile>\n";
                 });
    return "Open " + output.path("solution.pvd").string() +
           " in ParaView: " + count_of(indices.size(), "field") + ", with " +
           (time_is_mu ? "mu" : "the index") + " as time" +
           (has_unsolved ? ". The array 'solved' is 0 in those that did not converge" : "");
  }

private:
  using Constants = std::map<std::string, double>;

  static std::vector<FieldWriter::Field> fields_of(const Results &results, std::size_t index)
  {
    std::vector<FieldWriter::Field> fields;
    for (std::size_t source = 0; source < results.n_sources(); ++source)
      fields.push_back({"u", FieldWriter::suffix_of(source),
                        results.sweep.solution->evaluate(results.values[index], source)});
    return fields;
  }

  static Constants statuses_of(const Results &results, std::size_t index)
  {
    Constants statuses;
    for (std::size_t source = 0; source < results.n_sources(); ++source)
      statuses["solved" + FieldWriter::suffix_of(source)] =
          results.answer(index, source).status == Status::not_converged ? 0 : 1;
    return statuses;
  }

  std::size_t count = 0;
};

const AddPostprocessor<Fields> registration("fields");
} // namespace
} // namespace infgmres
