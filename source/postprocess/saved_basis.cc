#include "postprocess/run_details.h"
#include "storage/basis_file.h"

#include <boost/algorithm/string.hpp>

namespace infgmres
{
namespace
{
/// As it can be pasted into a command line.
std::string shell_word(const std::string &text)
{
  const bool is_plain = boost::all(text, boost::is_alnum() || boost::is_any_of("/._-+"));
  return is_plain ? text : "'" + boost::replace_all_copy(text, "'", "'\\''") + "'";
}

/// basis.h5: the problem and its solution, for --evaluate.
class SavedBasis : public Postprocessor
{
public:
  static void declare_parameters(Parameters &output)
  {
    output.declare(
        "Save basis", "false",
        "Whether to write basis.h5, from which `--evaluate` answers any value in the band "
        "without a factorization.");
  }

  SavedBasis(const Parameters &output, const FormulaReader & /*formulas*/)
      : is_wanted(output["Save basis"].flag())
  {
  }

  std::vector<std::size_t> wanted_values(std::size_t n_values,
                                         std::size_t /*n_samples*/) const override
  {
    return last_indices(is_wanted ? n_values : 0, n_values);
  }

  std::string write(const Results &results, const OutputDirectory &output) const override
  {
    if (!is_wanted || results.details.is_from_saved_basis)
      return "";
    if (const auto warning =
            write_basis_file(output.staged(basis_file_name), results.details.problem,
                             *results.sweep.solution, results.details.grid.values, results.options))
      results.details.log.warn(*warning);
    return "Answer more values with: infgmres --evaluate " +
           shell_word(output.path(basis_file_name).parent_path()) + " FILE.prm";
  }

private:
  bool is_wanted;
};

const AddPostprocessor<SavedBasis> registration("saved basis");
} // namespace
} // namespace infgmres
