#include "models/matrix_problem.h"

#include "algebra/vectors/maps.h"
#include "base/process/machine.h"
#include "base/text.h"

namespace infgmres
{
namespace
{
constexpr Complex i(0, 1);

void mark_rows(const MatrixFile &file, std::vector<char> &is_used)
{
  for (const std::vector<Entry> &part : file.parts)
    for (const Entry &entry : part)
      is_used[entry.row] = 1;
}
} // namespace

MatrixProblem::MatrixProblem(int n_rows, const Communicator &ranks)
    : ranks(ranks), rows(even_map(n_rows, ranks)), problem(SplitForm(rows)), is_used(n_rows)
{
}

MatrixFile MatrixProblem::identity() const
{
  MatrixFile file{rows.NumGlobalElements(), rows.NumGlobalElements(), {}, false};
  for (int k = 0; k < rows.NumMyElements(); ++k)
    file.parts[0].push_back({rows.GID(k), rows.GID(k), 1});
  return file;
}

void MatrixProblem::add_term(const std::string &name, const Formula &f, const MatrixFile &A)
{
  for (const std::vector<Entry> &part : A.parts)
    for (const Entry &entry : part)
      is_used[entry.row] = is_used[entry.column] = 1;
  for (const int p : {0, 1})
    if (ranks.any(!A.parts[p].empty()))
      problem.form.add_term(name, (p == 0 ? 1 : i) * f, make_matrix(rows, rows, A.parts[p]));
}

/// The matrix [a, sign b], or just a if there is no b on any rank.
SplitForm::Matrix MatrixProblem::side_by_side(std::vector<Entry> a, double sign,
                                              const std::vector<Entry> &b, int width,
                                              bool has_b) const
{
  for (const Entry &entry : has_b ? b : std::vector<Entry>())
    a.push_back({entry.row, entry.column + width, sign * entry.value});
  return make_matrix(rows, even_map(has_b ? 2 * width : width, ranks), a);
}

/// L Rᵀ = [L', -L''] [R', R'']ᵀ + i [L', L''] [R'', R']ᵀ, where L = L' + i L''.
void MatrixProblem::add_low_rank_term(const std::string &name, const Formula &f,
                                      const MatrixFile &L, const MatrixFile &R)
{
  mark_rows(L, is_used);
  mark_rows(R, is_used);
  const int p = L.n_columns;
  const bool both = L.is_complex && R.is_complex;
  problem.form.add_low_rank_term(name, f, side_by_side(L.parts[0], -1, L.parts[1], p, both),
                                 side_by_side(R.parts[0], 1, R.parts[1], p, both));
  if (L.is_complex || R.is_complex)
    problem.form.add_low_rank_term(name, i * f, side_by_side(L.parts[0], 1, L.parts[1], p, true),
                                   side_by_side(R.parts[1], 1, R.parts[0], p, true));
}

void MatrixProblem::add_load(const std::string &name, const Formula &f, const MatrixFile &B)
{
  const auto n_columns = static_cast<std::size_t>(B.n_columns);
  if (n_columns > 1 && sources.size() > 1 && n_columns != sources.size())
    throw InputError(name + " has " + count_of(n_columns, "column") +
                     ", but those before it have " + std::to_string(sources.size()) +
                     ". Give each a column for every source, or one for all.");
  if (200.0 * B.n_rows * B.n_columns > total_memory(ranks))
    throw InputError(name + " has " + count_of(n_columns, "column") +
                     ", and there is no memory for so many sources. Solve for a few at a time.");
  mark_rows(B, is_used);
  sources.resize(std::max(sources.size(), n_columns), SplitForm::Source(sources.front()));
  for (const int p : {0, 1})
  {
    const auto columns = columns_of(B.parts[p], n_columns);
    for (std::size_t s = 0; s < sources.size(); ++s)
      if (const auto &b = columns[n_columns == 1 ? 0 : s])
        sources[s].push_back({(p == 0 ? 1 : i) * f, b});
  }
}

/// Columns that are zero are null.
std::vector<std::shared_ptr<Epetra_Vector>>
MatrixProblem::columns_of(const std::vector<Entry> &entries, std::size_t n_columns) const
{
  std::vector<double> counts(n_columns);
  for (const Entry &entry : entries)
    ++counts[entry.column];
  ranks.sum(counts);
  std::vector<std::shared_ptr<Epetra_Vector>> columns;
  columns.reserve(n_columns);
  for (const double count : counts)
    columns.push_back(count > 0 ? std::make_shared<Epetra_Vector>(rows) : nullptr);
  for (const Entry &entry : entries)
    (*columns[entry.column])[rows.LID(entry.row)] += entry.value;
  return columns;
}

void MatrixProblem::add_outputs(const MatrixFile &C)
{
  problem.observables.add_outputs(
      *side_by_side(C.parts[0], 1, C.parts[1], C.n_columns, C.is_complex), C.is_complex);
}

/// Programs leave such rows where unknowns are fixed.
void MatrixProblem::fill_empty_rows(Log &log)
{
  std::vector<int> candidates;
  for (int k = 0; k < rows.NumMyElements(); ++k)
    if (is_used[rows.GID(k)] == 0)
      candidates.push_back(rows.GID(k));
  candidates = ranks.concatenate(candidates);
  std::vector<double> n_users;
  for (const int row : candidates)
    n_users.push_back(is_used[row]);
  ranks.sum(n_users);

  constexpr std::size_t most_named = 5;
  std::vector<Entry> diagonal;
  std::vector<std::string> names;
  std::size_t count = 0;
  for (std::size_t k = 0; k < candidates.size(); ++k)
    if (const int row = candidates[k]; n_users[k] == 0)
    {
      if (rows.MyGID(row))
        diagonal.push_back({row, row, 1});
      if (++count <= most_named)
        names.push_back(std::to_string(row + 1));
    }
  if (count == 0 || problem.form.terms().empty())
    return;
  problem.form.add_term("empty rows", 1, make_matrix(rows, rows, diagonal));
  log.print("No term and no load has an entry for " + count_of(count, "unknown") + ", so x is 0 " +
            "there: " + join(names) + (count > most_named ? ", ..." : ""));
}

Problem MatrixProblem::finish(Log &log)
{
  fill_empty_rows(log);
  for (const SplitForm::Source &source : sources)
    problem.form.add_source(source);
  return std::move(problem);
}
} // namespace infgmres
