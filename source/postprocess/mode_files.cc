#include "algebra/formats/matrix_market.h"
#include "postprocess/field_series.h"
#include "postprocess/run_details.h"

namespace infgmres
{
namespace
{
/// modes.pvd, or modes.mtx without a mesh: the vectors of the lowest resonances.
class ModeFiles : public PlainPostprocessor
{
public:
  using PlainPostprocessor::PlainPostprocessor;

  static void declare_parameters(Parameters &output)
  {
    output.declare(
        "Mode shapes", "0",
        "For how many resonances near the band, from the smallest |mu| up, the vector is "
        "written to modes.pvd, or to modes.mtx without a mesh. With `Resonances = quick`, each "
        "takes a factorization.");
  }

  std::string write(const Results &results, const OutputDirectory &output) const override
  {
    if (results.sweep.mode_shapes.empty())
      return "";
    return results.details.problem.mesh ? write_fields(results, output)
                                        : write_matrix(results, output);
  }

private:
  static std::string write_fields(const Results &results, const OutputDirectory &output)
  {
    FieldSeries series(*results.details.problem.mesh, results.form.rows(), output, "modes");
    std::size_t number = 0;
    for (const auto &[resonance, vector] : results.sweep.mode_shapes)
    {
      const Resonance &one = results.sweep.resonances[resonance];
      ++number;
      series.add(number, static_cast<double>(number),
                 {{"", "", vector, false, SweepPoint{one.mu, one.parameters}}},
                 constants_for({one.mu, one.parameters}, results.details.grid));
    }
    series.finish();
    return "Open " + output.path("modes.pvd").string() +
           " in ParaView: " + count_of(number, "mode shape") +
           ", with the column 'mode' of resonances.csv as time";
  }

  static std::string write_matrix(const Results &results, const OutputDirectory &output)
  {
    const std::string name = "modes.mtx";
    const std::vector<ModeShape> &modes = results.sweep.mode_shapes;
    output.write(
        name, [&](std::ostream &out)
        { write_array_header(out, results.form.rows().NumGlobalElements(), modes.size(), true); });
    for (const ModeShape &mode : modes)
    {
      const SmallVector v = Vector(mode.vector).gather();
      output.append(name, [&](std::ostream &out) { write_column(out, v, true); });
    }
    return output.path(name).string() + " has " + count_of(modes.size(), "mode shape") +
           ", in the order of the column 'mode' of resonances.csv";
  }
};

const AddPostprocessor<ModeFiles> registration("mode files");
} // namespace
} // namespace infgmres
