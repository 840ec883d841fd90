#include "algebra/formats/matrix_market.h"

#include "postprocess/run_details.h"

namespace infgmres
{
namespace
{
/// solutions.mtx: a column for each row of sweep.csv.
class SolutionVectors : public Postprocessor
{
public:
  static void declare_parameters(Parameters &output)
  {
    output.declare(
        "Solution vectors", "false",
        "Whether to write every x to solutions.mtx. That takes about 30 bytes a number.");
  }

  SolutionVectors(const Parameters &output, const FormulaReader & /*formulas*/)
      : is_wanted(output["Solution vectors"].flag())
  {
  }

  std::vector<std::size_t> wanted_values(std::size_t n_values,
                                         std::size_t /*n_samples*/) const override
  {
    return last_indices(is_wanted ? n_values : 0, n_values);
  }

  std::string write(const Results &results, const OutputDirectory &output) const override
  {
    if (!is_wanted)
      return "";
    const std::string name = "solutions.mtx";
    const std::vector<Answer> &answers = results.sweep.answers;
    output.write(name,
                 [&](std::ostream &out) {
                   write_array_header(out, results.form.rows().NumGlobalElements(), answers.size(),
                                      true);
                 });
    for (std::size_t k = 0; k < answers.size(); ++k)
    {
      results.details.log.progress("writing solution " + std::to_string(k + 1) + " of " +
                                   std::to_string(answers.size()));
      const SmallVector x =
          Vector(results.sweep.solution->evaluate_at(answers[k].point(), k % results.n_sources()))
              .gather();
      output.append(name, [&](std::ostream &out) { write_column(out, x, true); });
    }
    return output.path(name).string() + " has a column for each row of sweep.csv";
  }

private:
  bool is_wanted;
};

const AddPostprocessor<SolutionVectors> registration("solution vectors");
} // namespace
} // namespace infgmres
