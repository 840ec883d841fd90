#include "postprocess/exports/exporter.h"

namespace infgmres
{
namespace
{
/// system/: the split form as Matrix Market files, and a .prm file that solves it again.
class SystemExport : public Postprocessor
{
public:
  static void declare_parameters(Parameters &output)
  {
    output.declare("Export system", "false",
                   "Whether to write the matrices to system/, with a system.prm that solves them "
                   "again as a `matrices` model.");
  }

  SystemExport(const Parameters &output, const FormulaReader & /*formulas*/)
      : is_wanted(output["Export system"].flag())
  {
  }

  std::string write(const Results &results, const OutputDirectory &output) const override
  {
    if (!is_wanted)
      return "";
    export_model("system", results.form, results.options.output_matrix, "", results,
                 results.options, output);
    return output.path("system/system.prm").string() + " solves the exported matrices again";
  }

private:
  bool is_wanted;
};

const AddPostprocessor<SystemExport> registration("system export");
} // namespace
} // namespace infgmres
