#include "algebra/matrices/sparse.h"
#include "algebra/vectors/maps.h"
#include "postprocess/exports/exporter.h"
#include "postprocess/quantities.h"
#include "solver/exports/reduced_system.h"

namespace infgmres
{
namespace
{
/// @p reduced as a split form, with the functions of the @p large one. It lies on rank 0.
SplitForm small_form_of(const ReducedSystem &reduced, const SplitForm &large)
{
  const auto n = static_cast<int>(reduced.size());
  const Epetra_Map rows = root_map(n, communicator_of(large.rows()));
  SplitForm form(rows);
  for (std::size_t j = 0; j < reduced.matrices.size(); ++j)
  {
    std::vector<Entry> entries;
    for (int i = 0; i < rows.NumMyElements(); ++i)
      for (int k = 0; k < n; ++k)
        entries.push_back({i, k, reduced.matrices[j](i, k).real()});
    form.add_term(large.terms()[j].name, large.terms()[j].function,
                  make_matrix(rows, rows, entries));
  }
  for (std::size_t s = 0; s < reduced.loads.size(); ++s)
  {
    SplitForm::Source source;
    for (const SmallVector &b : reduced.loads[s])
      source.push_back({large.sources()[s][source.size()].function,
                        std::make_shared<Epetra_Vector>(Copy, Vector(rows, b).trilinos(), 0)});
    form.add_source(source);
  }
  return form;
}

/// reduced/: a small `matrices` model whose outputs are those of the large one.
class ReducedExport : public Postprocessor
{
public:
  static void declare_parameters(Parameters &output)
  {
    output.declare("Export reduced system", "false",
                   "Whether to write to reduced/ a small `matrices` model that has the same "
                   "outputs all over the band and the range of the parameters.");
  }

  ReducedExport(const Parameters &output, const FormulaReader & /*formulas*/)
      : is_wanted(output["Export reduced system"].flag())
  {
  }

  std::string write(const Results &results, const OutputDirectory &output) const override
  {
    if (!is_wanted)
      return "";
    Log &log = results.details.log;
    log.print("Reducing the system");
    const ReducedSystem reduced = reduce(*results.sweep.solution);
    if (reduced.size() == 0)
    {
      log.warn("there is no reduced system, since no value has a solution other than 0.");
      return "";
    }
    for (const std::string &warning : reduced.warnings)
      log.warn(warning);
    if (reduced.outputs.n_columns() == 0)
      log.warn("the reduced system has no outputs. Give 'Probe points' or an 'Output matrix'.");

    std::vector<std::string> ranges;
    std::vector<std::string> words;
    for (const auto &[name, low, high] : reduced.ranges)
    {
      ranges.push_back(name + ": " + Formula(low).to_string() + ", " + Formula(high).to_string());
      words.push_back(name + " from " + rounded_text(low) + " to " + rounded_text(high));
    }
    SweepOptions options;
    options.method = Method::direct;
    options.tolerance = results.options.tolerance;
    export_model("reduced", small_form_of(reduced, results.form),
                 joined_outputs(reduced.outputs, results.details.problem), join(ranges, "; "),
                 results, options, output);
    return output.path("reduced/system.prm").string() + " is the reduced system, with " +
           count_of(reduced.size(), "unknown") + ", for " + join(words) +
           ". Its worst residual in the large one is " + rounded_text(reduced.worst_residual, 2);
  }

private:
  bool is_wanted;
};

const AddPostprocessor<ReducedExport> registration("built-in reduced export");
} // namespace
} // namespace infgmres
