#include "algebra/formats/matrix_file.h"
#include "algebra/vectors/maps.h"
#include "base/machine.h"
#include "models/model.h"

namespace infgmres
{
namespace
{
constexpr Complex i(0, 1);

/// One "file: formula" or "file, file: formula" of a list. The formula may be left out.
struct Item
{
  Item(const Setting &item, std::size_t n_files)
  {
    const std::size_t colon = item.text().find(':');
    names = item.piece(0, colon);
    files = n_files == 1 ? std::vector{names} : names.split(',');
    if (files.size() != n_files)
      item.fail(quote(item.text()) +
                " does not name two factors. Write it as 'L.mtx, R.mtx: formula'.");
    if (colon != std::string::npos)
      function = item.piece(colon + 1);
  }

  Setting names;
  std::vector<Setting> files;
  std::optional<Setting> function;
};

template <std::size_t n_files>
std::vector<Item> items_of(const Setting &list)
{
  std::vector<Item> items;
  for (const Setting &item : list.items())
    items.emplace_back(item, n_files);
  return items;
}

template <std::size_t n_files>
std::string with_absolute_names(const Setting &list)
{
  std::vector<std::string> texts;
  for (const Setting &text : list.items())
  {
    const std::size_t colon = std::min(text.text().find(':'), text.text().size());
    const Setting names = text.piece(0, colon);
    std::vector<std::string> files;
    for (const Setting &file : n_files == 1 ? std::vector{names} : names.split(','))
      files.push_back(file.is("identity") || file.empty() ? file.text() : absolute_file_name(file));
    texts.push_back(join(files) + text.text().substr(colon));
  }
  return join(texts, "; ");
}

/// The user's own matrices, from files.
class Matrices : public Model
{
public:
  static void declare_parameters(Parameters &parameters)
  {
    Parameters &section = parameters.declare_section("Model").declare_section("Matrices");
    section.declare("Terms", "",
                    "`FILE: formula`, separated by semicolons. A(mu) is the sum of each matrix "
                    "times its formula in mu. FILE is a Matrix Market, Harwell-Boeing, Abaqus or "
                    "MATLAB file, or `identity`.",
                    with_absolute_names<1>);
    section.declare("Low rank terms", "",
                    "`L, R: formula`, which adds the formula times L Rᵀ. Both files have n rows.",
                    with_absolute_names<2>);
    section.declare(
        "Right hand side", "",
        "A file with a column for each source, or a sum `FILE: formula; FILE: formula`. In "
        "a sum, a file with one column goes into every source.",
        with_absolute_names<1>);
    section.declare("Output matrix", "", "A file C with n rows. Cᵀ x goes into sweep.csv.",
                    absolute_file_name);
  }

  Matrices(const Parameters &parameters, const Context &context)
      : section(parameters.section("Model").section("Matrices")), context(context),
        ranks(context.communicator)
  {
    if (section["Terms"].items().empty())
      section["Terms"].fail("there are none. Give terms such as 'K.mtx: 1; M.mtx: -mu^2'.");
    if (section["Right hand side"].items().empty())
      section["Right hand side"].fail("it is missing. Name a matrix file.");
  }

  Problem build(const Demand & /*demand*/) override
  {
    // The first term that is a file sets the size, and the others must match it.
    std::vector<std::pair<Item, std::optional<MatrixFile>>> terms;
    for (const Item &item : items_of<1>(section["Terms"]))
      terms.emplace_back(item, item.names.is("identity")
                                   ? std::nullopt
                                   : std::optional(read(item.names, Role::term)));
    const std::vector<SplitForm::Source> sources = read_sources();

    Problem problem{SplitForm(*rows)};
    for (auto &[item, file] : terms)
      add_term(item, file ? std::move(*file) : identity(), problem.form);
    for (const Item &item : items_of<2>(section["Low rank terms"]))
      add_low_rank_term(item, problem.form);
    for (const SplitForm::Source &source : sources)
      problem.form.add_source(source);
    if (!section["Output matrix"].empty())
      add_outputs(read(section["Output matrix"]), problem);
    return problem;
  }

private:
  enum class Role
  {
    term,
    load,
    other
  };

  MatrixFile read(const Setting &name, Role role = Role::other)
  {
    const std::filesystem::path path = name.path();
    context.log.progress("reading " + quote(name.text()));
    use.is_load = role == Role::load;
    MatrixFile file = name.blame([&] { return read_matrix_file(path, ranks, use); });
    use.n_rows = file.n_rows;
    if (!file.equations.empty())
      use.equations = std::move(file.equations);
    const std::string shape = quote(name.text()) + " is " + std::to_string(file.n_rows) + " x " +
                              std::to_string(file.n_columns);
    if (role == Role::term && file.n_rows != file.n_columns)
      name.fail(shape + ", but a term must be square. Factors go into 'Low rank terms'.");
    if (!rows)
    {
      rows.emplace(even_map(file.n_rows, ranks));
      first_shape = shape;
    }
    if (file.n_rows != rows->NumGlobalElements())
      name.fail(shape + ", but " + first_shape + ". All files must have the same number of rows.");
    return file;
  }

  MatrixFile identity() const
  {
    MatrixFile file{rows->NumGlobalElements(), rows->NumGlobalElements(), {}, false};
    for (int k = 0; k < rows->NumMyElements(); ++k)
      file.parts[0].push_back({rows->GID(k), rows->GID(k), 1});
    return file;
  }

  Formula function_of(const Item &item) const
  {
    return item.function ? context.formulas.formula(*item.function, 0) : 1;
  }

  void add_term(const Item &item, MatrixFile file, SplitForm &form) const
  {
    for (const int p : {0, 1})
      if (ranks.any(!file.parts[p].empty()))
        form.add_term(quote(item.names.text()), (p == 0 ? 1 : i) * function_of(item),
                      make_matrix(*rows, *rows, std::move(file.parts[p])));
  }

  /// The matrix [a, sign b], or just a if there is no b on any rank.
  SplitForm::Matrix side_by_side(std::vector<Entry> a, double sign, const std::vector<Entry> &b,
                                 int width, bool has_b) const
  {
    for (const Entry &entry : has_b ? b : std::vector<Entry>())
      a.push_back({entry.row, entry.column + width, sign * entry.value});
    return make_matrix(*rows, even_map(has_b ? 2 * width : width, ranks), std::move(a));
  }

  /// L Rᵀ = [L', -L''] [R', R'']ᵀ + i [L', L''] [R'', R']ᵀ, where L = L' + i L''.
  void add_low_rank_term(const Item &item, SplitForm &form)
  {
    const MatrixFile L = read(item.files[0]);
    const MatrixFile R = read(item.files[1]);
    const int p = L.n_columns;
    if (R.n_columns != p)
      item.names.fail(quote(item.files[0].text()) + " has " + count_of(p, "column") + ", but " +
                      quote(item.files[1].text()) + " has " + std::to_string(R.n_columns) +
                      ". The factors of L R^T must have the same number.");
    const std::string name = quote(item.names.text());
    const bool both = L.is_complex && R.is_complex;
    form.add_low_rank_term(name, function_of(item),
                           side_by_side(L.parts[0], -1, L.parts[1], p, both),
                           side_by_side(R.parts[0], 1, R.parts[1], p, both));
    if (L.is_complex || R.is_complex)
      form.add_low_rank_term(name, i * function_of(item),
                             side_by_side(L.parts[0], 1, L.parts[1], p, true),
                             side_by_side(R.parts[1], 1, R.parts[0], p, true));
  }

  std::vector<SplitForm::Source> read_sources()
  {
    std::vector<SplitForm::Source> sources(1);
    for (const Item &item : items_of<1>(section["Right hand side"]))
    {
      const MatrixFile file = read(item.names, Role::load);
      const auto n_columns = static_cast<std::size_t>(file.n_columns);
      if (n_columns > 1 && sources.size() > 1 && n_columns != sources.size())
        item.names.fail(quote(item.names.text()) + " has " + count_of(n_columns, "column") +
                        ", but the files before it have " + std::to_string(sources.size()) +
                        ". Give each a column for every source, or one for all.");
      if (200.0 * file.n_rows * file.n_columns > total_memory(ranks))
        item.names.fail(quote(item.names.text()) + " has " + count_of(n_columns, "column") +
                        ", and there is no memory for so many sources. Solve for a few at a time.");
      sources.resize(std::max(sources.size(), n_columns), SplitForm::Source(sources.front()));

      for (const int p : {0, 1})
      {
        const auto columns = columns_of(file.parts[p], n_columns);
        for (std::size_t s = 0; s < sources.size(); ++s)
          if (const auto &b = columns[n_columns == 1 ? 0 : s])
            sources[s].push_back({(p == 0 ? 1 : i) * function_of(item), b});
      }
    }
    return sources;
  }

  /// Columns that are zero are null.
  std::vector<std::shared_ptr<Epetra_Vector>> columns_of(const std::vector<Entry> &entries,
                                                         std::size_t n_columns) const
  {
    std::vector<double> counts(n_columns);
    for (const Entry &entry : entries)
      ++counts[entry.column];
    ranks.sum(counts);
    std::vector<std::shared_ptr<Epetra_Vector>> columns;
    columns.reserve(n_columns);
    for (const double count : counts)
      columns.push_back(count > 0 ? std::make_shared<Epetra_Vector>(*rows) : nullptr);
    for (const Entry &entry : entries)
      (*columns[entry.column])[rows->LID(entry.row)] += entry.value;
    return columns;
  }

  void add_outputs(const MatrixFile &C, Problem &problem) const
  {
    problem.readout.add_outputs(*side_by_side(C.parts[0], 1, C.parts[1], C.n_columns, C.is_complex),
                                C.is_complex);
  }

  const Parameters &section;
  const Context &context;
  Communicator ranks;
  std::optional<Epetra_Map> rows;
  std::string first_shape;
  MatrixUse use;
};

} // namespace

void declare_matrices_parameters(Parameters &parameters)
{
  Matrices::declare_parameters(parameters);
}

std::unique_ptr<Model> make_matrices_model(const Parameters &parameters, const Context &context)
{
  return std::make_unique<Matrices>(parameters, context);
}
} // namespace infgmres
