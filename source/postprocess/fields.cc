#include "base/spread.h"
#include "fem/field_writer.h"
#include "postprocess/postprocessor.h"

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

  Fields(const Parameters &output, const Context &context) : log(context.log)
  {
    const Setting &fields = output["Fields"];
    if (fields.is("all"))
      count = std::numeric_limits<std::size_t>::max();
    else if (!fields.is("none"))
      count = context.formulas.integer(fields, 0, 10000000, "'all', 'none'");
  }

  std::vector<std::size_t> wanted_values(const Problem &problem,
                                         const SweepValues &sweep) const override
  {
    return chosen(problem, sweep.values.size());
  }

  std::string write(const Results &results, const OutputDirectory &output) const override
  {
    const std::vector<std::size_t> indices = chosen(results.problem, results.values.size());
    if (indices.empty())
      return "";
    const bool has_unsolved =
        !std::all_of(indices.begin(), indices.end(),
                     [&](std::size_t index) { return results.is_solved(index); });
    const auto writer = FieldWriter::create(*results.problem.mesh, results.problem.form.rows());
    const std::filesystem::path folder = output.subfolder("solution");
    const bool time_is_mu = are_real_and_increasing(results.values);
    std::string data_sets;
    for (std::size_t k = 0; k < indices.size(); ++k)
    {
      log.progress("writing field " + std::to_string(k + 1) + " of " +
                   std::to_string(indices.size()));
      std::string number = std::to_string(indices[k]);
      number.insert(0, 5 - std::min<std::size_t>(5, number.size()), '0');
      const std::string file =
          writer->write(fields_of(results, indices[k], has_unsolved), folder, "solution-" + number);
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
  std::vector<std::size_t> chosen(const Problem &problem, std::size_t n_values) const
  {
    return evenly_spread(n_values, problem.mesh ? count : 0);
  }

  static std::vector<FieldWriter::Field> fields_of(const Results &results, std::size_t index,
                                                   bool with_status)
  {
    std::vector<FieldWriter::Field> fields;
    for (std::size_t source = 0; source < results.n_sources(); ++source)
    {
      const std::string suffix = FieldWriter::suffix_of(source);
      fields.push_back(
          {"u", suffix, results.sweep.solution->evaluate(results.values[index], source)});
      if (with_status)
      {
        fields.push_back({"solved", suffix, {results.problem.form.rows(), 1}});
        fields.back().values.PutScalar(
            results.answer(index, source).status == Status::not_converged ? 0 : 1);
      }
    }
    return fields;
  }

  Log &log;
  std::size_t count = 0;
};

const PostprocessorRegistry::Add<Fields> registration("fields");
} // namespace
} // namespace infgmres
