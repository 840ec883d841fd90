#include "algebra/formats/matrix_market.h"
#include "algebra/vectors/maps.h"
#include "base/text_file.h"
#include "postprocess/run_details.h"

#include <ostream>

namespace infgmres
{
namespace
{
/// Writes the files of one split form into system/.
class Exporter
{
public:
  Exporter(const SplitForm &form, const OutputDirectory &output)
      : form(form), output(output), ranks(communicator_of(form.rows()))
  {
    output.subfolder("system");
  }

  /// Returns the lines of the section "Matrices".
  std::vector<std::pair<std::string, std::vector<std::string>>>
  write(const SplitForm::Matrix &output_matrix) const
  {
    std::vector<std::string> terms;
    std::vector<std::string> low_rank_terms;
    for (const SplitForm::Term &term : form.terms())
    {
      std::vector<std::string> &list = term.is_low_rank ? low_rank_terms : terms;
      const std::string number = std::to_string(list.size() + 1);
      const std::string files = !term.is_low_rank ? write_matrix("A" + number, *term.matrix)
                                : term.right_factor
                                    ? write_factors(number, *term.matrix, *term.right_factor)
                                    : write_used_columns(number, *term.matrix);
      list.push_back(files + ": " + term.function.to_string());
    }
    if (terms.empty())
      terms.emplace_back("identity: 0");
    return {{"Terms", terms},
            {"Low rank terms", low_rank_terms},
            {"Right hand side", write_sources()},
            {"Output matrix", {output_matrix ? write_matrix("C", *output_matrix) : ""}}};
  }

private:
  /// Rank 0 holds the entries of one other rank at a time.
  std::string write_entries(const std::string &stem, int n_columns,
                            const std::vector<Entry> &mine) const
  {
    const std::string file = "system/" + stem + ".mtx";
    const auto n_entries = static_cast<std::size_t>(ranks.sum(static_cast<double>(mine.size())));
    output.write(
        file, [&](std::ostream &out)
        { write_coordinate_header(out, form.rows().NumGlobalElements(), n_columns, n_entries); });
    const std::filesystem::path path = output.staged(file);
    ranks.for_each_on_root(
        mine,
        [&](const std::vector<Entry> &entries)
        {
          write_file(
              path, [&](std::ostream &out) { infgmres::write_entries(out, entries); }, true);
        });
    return stem + ".mtx";
  }

  std::string write_matrix(const std::string &stem, const Epetra_CrsMatrix &matrix) const
  {
    return write_entries(stem, matrix.NumGlobalCols(), local_entries(matrix));
  }

  std::string write_factors(const std::string &number, const Epetra_CrsMatrix &L,
                            const Epetra_CrsMatrix &R) const
  {
    const std::string left = write_matrix("L" + number, L);
    return left + ", " + write_matrix("R" + number, R);
  }

  /// A boundary term as L Rᵀ: L has its columns that are not zero, and R picks their unknowns.
  std::string write_used_columns(const std::string &number, const Epetra_CrsMatrix &matrix) const
  {
    const Vector sums = column_sums(matrix);
    std::vector<int> used;
    for (int k = 0; k < sums.local_size(); ++k)
      if (sums[k] != 0.0)
        used.push_back(sums.map().GID(k));

    std::map<int, int> place;
    std::vector<Entry> right;
    for (const int column : ranks.concatenate(used))
    {
      place.emplace(column, static_cast<int>(place.size()));
      if (form.rows().MyGID(column))
        right.push_back({column, place[column], 1});
    }
    std::vector<Entry> left = local_entries(matrix);
    for (Entry &entry : left)
      entry.column = place[entry.column];
    const int n_columns = std::max(static_cast<int>(place.size()), 1);
    const std::string left_file = write_entries("L" + number, n_columns, left);
    return left_file + ", " + write_entries("R" + number, n_columns, right);
  }

  /// A file for each function, with a column for each source.
  std::vector<std::string> write_sources() const
  {
    const std::vector<SplitForm::Source> &sources = form.sources();
    std::map<std::string, std::vector<Vector>> columns;
    const std::vector<Vector> zeros(sources.size(), Vector(form.rows()));
    for (std::size_t s = 0; s < sources.size(); ++s)
      for (const auto &[function, vector] : sources[s])
        columns.try_emplace(function.to_string(), zeros).first->second[s].add(1, *vector);
    if (columns.empty())
      columns.emplace("1", zeros);

    std::vector<std::string> items;
    for (const auto &[function, vectors] : columns)
    {
      const std::string file = "b" + std::to_string(items.size() + 1) + ".mtx";
      output.write(
          "system/" + file, [&](std::ostream &out)
          { write_array_header(out, form.rows().NumGlobalElements(), sources.size(), false); });
      for (const Vector &vector : vectors)
        output.append("system/" + file, [column = vector.gather()](std::ostream &out)
                      { write_column(out, column, false); });
      items.push_back(file + ": " + function);
    }
    return items;
  }

  const SplitForm &form;
  const OutputDirectory &output;
  Communicator ranks;
};

std::string exact_formula(Complex value)
{
  return Formula(value).to_string();
}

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
    const auto keys = Exporter(results.form, output).write(results.options.output_matrix);
    output.write("system/values.txt",
                 [&](std::ostream &out)
                 {
                   for (const Complex mu : results.values)
                     out << exact_text(mu.real()) << ' ' << exact_text(mu.imag()) << '\n';
                 });
    output.write("system/system.prm",
                 [&](std::ostream &out)
                 {
                   out << "set Output directory = output-system\n\nsubsection Model\n  set Model "
                          "name = matrices\n  subsection Matrices\n";
                   for (const auto &[key, items] : keys)
                     out << "    set " << key << " = " << join(items, "; ") << '\n';
                   out << "  end\nend\n\nsubsection Sweep\n  set File name = values.txt\nend\n\n";
                   write_solver_section(results.options, out);
                 });
    return output.path("system/system.prm").string() + " solves the exported matrices again";
  }

private:
  static void write_solver_section(const SweepOptions &options, std::ostream &out)
  {
    out << "subsection Solver\n  set Method = " << to_string(options.method)
        << "\n  set Inner solver = "
        << (options.inner_solver == InnerSolver::direct ? "direct" : "iterative")
        << "\n  set Tolerance = " << exact_text(options.tolerance) << "\n  set Error tolerance = "
        << (options.error_tolerance ? exact_text(*options.error_tolerance) : "none")
        << "\n  set Expansion point = "
        << (options.expansion_point ? exact_formula(*options.expansion_point) : "automatic")
        << "\n  set Scaling = " << (options.scaling ? exact_text(*options.scaling) : "automatic")
        << "\n  set Maximum iterations = " << options.maximum_iterations << "\nend\n";
  }

  bool is_wanted;
};

const AddPostprocessor<SystemExport> registration("system export");
} // namespace
} // namespace infgmres
