#include "postprocess/sound/directivity.h"

#include "algebra/vectors/maps.h"
#include "base/spread.h"

namespace infgmres
{
namespace
{
constexpr std::size_t n_patterns = 6;
constexpr std::size_t n_angles = 180;

/// directivity.csv: the far field against the angle.
class DirectivityTable : public Postprocessor, public ProblemCheck
{
public:
  static void declare_parameters(Parameters &output)
  {
    output.declare("Power boundaries", "",
                   "For sound: boundaries, with semicolons between the groups. power1, power2 and "
                   "so on are the mean power into the fluid through each, in W.");
    output.declare("Far field boundary", "",
                   "Outer or inner faces that enclose all sources and bodies. They may end on "
                   "baffles and planes of symmetry.");
    output.declare("Far field directions", "",
                   "Vectors, separated by semicolons. far1, far2 and so on are the limit of r "
                   "exp(-i k r) u along each, with √r in plane 2D.");
  }

  DirectivityTable(const Parameters &output, const FormulaReader & /*formulas*/)
      : keys(output), is_wanted(!output["Far field boundary"].empty())
  {
  }

  void check(const Problem &problem, const SweepGrid & /*grid*/) const override
  {
    for (const char *key : {"Power boundaries", "Far field boundary"})
      if (!problem.mesh && !keys[key].empty())
        keys[key].fail("the model has no mesh. Remove this key.");
  }

  std::map<std::string, std::set<std::string>> columns() const override
  {
    if (!is_wanted)
      return {};
    return {{"directivity.csv", {"plane", "angle", "level"}}};
  }

  std::vector<std::size_t> wanted_values(std::size_t n_values,
                                         std::size_t /*n_samples*/) const override
  {
    return evenly_spread(n_values, is_wanted ? n_patterns : 0);
  }

  std::string write(const Results &results, const OutputDirectory &output) const override
  {
    if (!results.details.problem.observables.radiator)
      return "";
    const std::vector<Directivity> patterns = directivities_of(results);
    output.write("directivity.csv",
                 [&](std::ostream &out)
                 {
                   out << "index,source,mu_re,mu_im,plane,angle,level"
                       << results.details.grid.headings() << '\n';
                   for (const auto &[index, source, plane, levels] : patterns)
                     for (std::size_t k = 0; k < levels.size(); ++k)
                       out << index << ',' << source + 1 << ',' << table_text(results.values[index])
                           << ',' << plane << ',' << 360 * k / n_angles << ','
                           << table_text(levels[k])
                           << results.details.grid.cells(results.point(index).parameters) << '\n';
                 });
    return output.path("directivity.csv").string() +
           " has the far field all around, for a few values";
  }

private:
  const Parameters &keys;
  bool is_wanted;
};

const AddPostprocessor<DirectivityTable> registration("built-in directivity");
} // namespace

std::vector<Directivity> directivities_of(const Results &results)
{
  constexpr std::size_t most_sources = 4;
  const Observables &observables = results.details.problem.observables;
  if (!observables.radiator)
    return {};
  const Radiator &radiator = *observables.radiator;
  const Epetra_Map &rows = results.form.rows();
  const SplitForm::Matrix matrix =
      make_matrix(rows, root_map(static_cast<int>(radiator.n_inputs()), communicator_of(rows)),
                  radiator.entries);

  std::vector<Directivity> patterns;
  for (const std::size_t index : evenly_spread(results.values.size(), n_patterns))
    for (std::size_t source = 0; source < std::min(results.n_sources(), most_sources); ++source)
    {
      if (results.answer(index, source).status == Status::not_converged)
        continue;
      const SweepPoint point = results.point(index);
      const SmallVector inputs =
          multiply_transposed(*matrix, Vector(results.sweep.solution->evaluate_at(point, source)))
              .gather();
      for (unsigned int first = 0; first < (radiator.dimension == 3 ? 3 : 1); ++first)
      {
        const unsigned int second = (first + 1) % 3;
        std::vector<Position> directions(n_angles);
        for (std::size_t k = 0; k < n_angles; ++k)
        {
          directions[k][first] = std::cos(2 * M_PI * static_cast<double>(k) / n_angles);
          directions[k][second] = std::sin(2 * M_PI * static_cast<double>(k) / n_angles);
        }
        Directivity &pattern =
            patterns.emplace_back(Directivity{index, source, {"xyz"[first], "xyz"[second]}, {}});
        for (const Complex field : radiator.far_field(point, inputs.data(), directions))
          pattern.levels.push_back(level_of(field, far_field_decibels(observables)));
      }
    }
  return patterns;
}
} // namespace infgmres
