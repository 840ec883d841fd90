#include "algebra/formats/matrix_market.h"
#include "fem/output/field_writer.h"
#include "postprocess/run_details.h"
#include "solver/solutions/moments.h"
#include "solver/values.h"

#include <algorithm>
#include <ostream>

namespace infgmres
{
namespace
{
/// The mean, the sample standard deviation, and the quantiles by linear interpolation.
std::vector<double> describe(std::vector<double> samples, const std::vector<double> &levels)
{
  std::sort(samples.begin(), samples.end());
  const auto n = static_cast<double>(samples.size());
  const double mean = std::accumulate(samples.begin(), samples.end(), 0.0) / n;
  double squares = 0;
  for (const double sample : samples)
    squares += (sample - mean) * (sample - mean);

  std::vector<double> row{mean, std::sqrt(squares / std::max(n - 1, 1.0))};
  for (const double level : levels)
  {
    const double place = level * (n - 1);
    const double below = samples[static_cast<std::size_t>(std::floor(place))];
    row.push_back(below + (place - std::floor(place)) *
                              (samples[static_cast<std::size_t>(std::ceil(place))] - below));
  }
  return row;
}

/// The spread of unknowns that are not values says nothing of the field's. So here each sample
/// takes O(n) work.
Epetra_MultiVector nodal_moments(const FieldMesh &mesh, const ParametricSolution &solution,
                                 const std::vector<Complex> &values, std::size_t source)
{
  Moments moments(mesh.sampling->RowMap());
  for (const Complex mu : values)
    moments.add(mesh.nodal_values(Vector(solution.evaluate(mu, source))));
  return moments.columns();
}

/// statistics.csv, and the mean and standard deviation of x, over the values that were drawn at
/// random.
class Statistics : public Postprocessor
{
public:
  static void declare_parameters(Parameters &output)
  {
    output.declare(
        "Quantiles", "0.05; 0.5; 0.95",
        "The levels, from 0 to 1, that statistics.csv gives if the sweep has a `Distribution`.");
  }

  Statistics(const Parameters &output, const FormulaReader &formulas)
      : has_fields(!output["Fields"].is("none"))
  {
    for (const Setting &item : output["Quantiles"].items())
    {
      levels.push_back(formulas.real(item));
      if (levels.back() < 0 || levels.back() > 1)
        item.fail(quote(item.text()) + " is not a level. Give numbers from 0 to 1, such as 0.95.");
    }
  }

  std::vector<std::size_t> wanted_values(std::size_t n_values, std::size_t n_samples) const override
  {
    return last_indices(has_fields ? n_samples : 0, n_values);
  }

  std::string write(const Results &results, const OutputDirectory &output) const override
  {
    const std::vector<std::size_t> solved = solved_samples(results);
    if (solved.size() < results.details.n_samples)
      results.details.log.warn("the statistics leave out " +
                               count_of(results.details.n_samples - solved.size(), "sample") +
                               " that did not converge, which biases them.");
    if (solved.empty())
      return "";
    output.write("statistics.csv", [&](std::ostream &out) { write_table(results, solved, out); });
    const std::string hint = output.path("statistics.csv").string() + " describes the " +
                             count_of(solved.size(), "sample");
    return has_fields
               ? hint + ", and " + output.path(write_moments(results, solved, output)).string() +
                     " has their mean and deviation"
               : hint;
  }

private:
  static std::vector<std::size_t> solved_samples(const Results &results)
  {
    std::vector<std::size_t> solved;
    for (std::size_t index = results.values.size() - results.details.n_samples;
         index < results.values.size(); ++index)
      if (results.is_solved(index))
        solved.push_back(index);
    return solved;
  }

  void write_table(const Results &results, const std::vector<std::size_t> &solved,
                   std::ostream &out) const
  {
    out << "source,quantity,samples,mean,standard_deviation";
    for (const double level : levels)
      out << ",quantile_" << exact_text(level);
    out << '\n';

    std::vector<Quantity> quantities{
        {"norm", [](const Answer &answer, std::size_t) { return answer.norm; }, true}};
    quantities.insert(quantities.end(), results.quantities.begin(), results.quantities.end());
    for (std::size_t source = 0; source < results.n_sources(); ++source)
      for (const Quantity &quantity : quantities)
      {
        std::array<std::vector<double>, 3> parts;
        for (const std::size_t index : solved)
        {
          const Complex value = quantity.value(results.answer(index, source), source);
          parts[0].push_back(value.real());
          parts[1].push_back(value.imag());
          parts[2].push_back(std::abs(value));
        }
        for (std::size_t p = 0; p < (quantity.is_real ? 1 : parts.size()); ++p)
        {
          out << source + 1 << ',' << quantity.name
              << (quantity.is_real ? "" : std::array{"_re", "_im", "_abs"}[p]) << ','
              << solved.size();
          for (const double number : describe(parts[p], levels))
            out << ',' << table_text(number);
          out << '\n';
        }
      }
  }

  /// Returns the name of the file.
  static std::string write_moments(const Results &results, const std::vector<std::size_t> &solved,
                                   const OutputDirectory &output)
  {
    const std::optional<FieldMesh> &mesh = results.details.problem.mesh;
    const bool is_sampled = mesh && !mesh->is_nodal;
    std::vector<FieldWriter::Field> fields;
    for (std::size_t source = 0; source < results.n_sources(); ++source)
    {
      const std::vector<Complex> values = values_at(results.values, solved);
      const Epetra_MultiVector moments =
          is_sampled ? nodal_moments(*mesh, *results.sweep.solution, values, source)
                     : results.sweep.solution->mean_and_deviation(values, source);
      fields.push_back({"mean", FieldWriter::suffix_of(source), {Copy, moments, 0, 2}, is_sampled});
      fields.push_back({"standard_deviation",
                        FieldWriter::suffix_of(source),
                        {Copy, moments, 2, 1},
                        is_sampled});
    }
    const Epetra_Map &rows = results.form.rows();
    if (mesh)
      return FieldWriter(*mesh, rows).write(fields, {}, output.staged(""), "statistics");

    const std::string name = "statistics.mtx";
    output.write(name, [&](std::ostream &out)
                 { write_array_header(out, rows.NumGlobalElements(), fields.size(), true); });
    for (const FieldWriter::Field &field : fields)
      output.append(name, [column = Vector(field.values).gather()](std::ostream &out)
                    { write_column(out, column, true); });
    return name;
  }

  bool has_fields;
  std::vector<double> levels;
};

const AddPostprocessor<Statistics> registration("statistics");
} // namespace
} // namespace infgmres
