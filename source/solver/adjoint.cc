#include "solver/adjoint.h"

#include "algebra/matrices/sparse.h"
#include "algebra/vectors/maps.h"
#include "base/spread.h"
#include "base/text.h"
#include "solver/methods.h"
#include "solver/resonances/ritz_values.h"

#include <algorithm>
#include <utility>

namespace infgmres
{
namespace
{
/// Aᵀ, with a source for each column of the output matrix. By reciprocity, a symmetric A stays.
SplitForm adjoint_form(const SweepProblem &problem)
{
  const System &system = problem.system;
  std::vector<SplitForm::Term> terms = system.terms();
  for (std::size_t j = 0; j < terms.size(); ++j)
    if (terms[j].right_factor)
      std::swap(terms[j].matrix, terms[j].right_factor);
    else if (!system.is_symmetric(j))
      terms[j].matrix = transposed(*terms[j].matrix);

  std::vector<std::shared_ptr<Epetra_Vector>> columns;
  std::vector<SplitForm::Source> sources;
  while (sources.size() < problem.n_linear_outputs())
    sources.push_back({{1, columns.emplace_back(std::make_shared<Epetra_Vector>(system.rows()))}});
  for (const auto &[row, column, value] : local_entries(*problem.options.output_matrix))
    (*columns[column])[system.rows().LID(row)] = value;
  return form_of(system.rows(), terms, sources, system.elimination_order(), system.fields());
}

/// A column for each term of each source.
SplitForm::Matrix loads_of(const System &system)
{
  std::vector<Entry> entries;
  int count = 0;
  for (const SplitForm::Source &source : system.sources())
    for (const SplitForm::SourceTerm &term : source)
    {
      for (int i = 0; i < term.vector->MyLength(); ++i)
        if (const double value = (*term.vector)[i]; value != 0)
          entries.push_back({system.rows().GID(i), count, value});
      ++count;
    }
  return make_matrix(system.rows(), even_map(std::max(count, 1), system.communicator()), entries);
}

/// From the products of an adjoint solution with those columns, its output for each source.
SmallVector outputs_for_sources(const System &system, const Answer &adjoint)
{
  SmallVector outputs(system.sources().size());
  for (std::size_t s = 0, k = 0; s < outputs.size(); ++s)
    for (const SplitForm::SourceTerm &term : system.sources()[s])
      outputs[s] += term.function.at(adjoint.point()) * adjoint.outputs[k++];
  return outputs;
}

/// Takes the adjoint's rows as they are settled, so that an interrupted run keeps them too.
class Translator : public Keeper
{
public:
  Translator(Workspace &work, SweepRecord &record)
      : work(work), record(record), indices(record.open_values(0))
  {
  }

  std::optional<CheckedAnswer> recall(std::size_t /*index*/, CheckedAnswer /*blank*/) const override
  {
    return std::nullopt;
  }

  void keep(std::size_t count, const std::function<Row(std::size_t)> &row) override
  {
    while (n_seen < count)
    {
      Row one = row(n_seen++);
      std::vector<Row> &own = waiting[one.index];
      own.push_back(std::move(one));
      if (own.size() == work.problem.n_linear_outputs())
        translate(std::exchange(own, {}));
    }
  }

  /// The @p rows are those of one value, for all outputs.
  void translate(const std::vector<Row> &rows);

  Workspace &work;
  SweepRecord &record;
  /// Of the adjoint's values.
  std::vector<std::size_t> indices;

private:
  std::size_t n_seen = 0;
  std::map<std::size_t, std::vector<Row>> waiting;
};

void Translator::translate(const std::vector<Row> &rows)
{
  const SweepProblem &problem = work.problem;
  const std::size_t index = indices[rows.front().index];
  const SweepPoint &point = problem.points[index];
  const CheckedAnswer &worst =
      std::max_element(rows.begin(), rows.end(),
                       [](const Row &a, const Row &b)
                       {
                         return std::pair(a.answer.status, a.answer.residual) <
                                std::pair(b.answer.status, b.answer.residual);
                       })
          ->checked;
  SmallMatrix linear(rows.size(), problem.n_sources());
  for (const Row &row : rows)
  {
    const SmallVector outputs = outputs_for_sources(problem.system, row.answer);
    for (std::size_t s = 0; s < outputs.size(); ++s)
      linear(row.checked.source, s) = outputs[s];
  }

  std::vector<CheckedAnswer> all(problem.n_sources(), worst);
  for (std::size_t s = 0; s < all.size(); ++s)
  {
    CheckedAnswer &one = all[s];
    one.source = s;
    one.excerpt = nullptr;
    one.answer.outputs = problem.through_kernel(point, linear.column(s));
    one.answer.norm = std::max(one.answer.norm, std::numeric_limits<double>::min());
    if (!problem.options.error_tolerance)
      continue;

    // Each result takes the errors of the outputs that it is made of, in the worst way.
    one.deviations = problem.deviations(one, problem.no_solution(point, s).answer, {});
    for (const Row &row : rows)
    {
      const auto moved_by = [&](double Deviation::*part)
      {
        SmallVector change(rows.size());
        change[row.checked.source] = row.checked.deviations[1 + s].*part;
        Answer answer;
        answer.outputs = problem.through_kernel(point, change);
        return answer;
      };
      const std::vector<Deviation> own =
          problem.deviations(one, moved_by(&Deviation::rounding), {moved_by(&Deviation::error)});
      for (std::size_t k = 1; k < own.size(); ++k)
        one.deviations[k] = {own[k].magnitude, one.deviations[k].error + own[k].error,
                             one.deviations[k].rounding + own[k].rounding};
    }
    work.accuracy.note_peaks(one);
  }
  const auto is_solved = [&](const CheckedAnswer &one)
  { return is_finite(one.answer.outputs) && work.accuracy.status(one) != Status::not_converged; };
  if (std::all_of(all.begin(), all.end(), is_solved))
    for (CheckedAnswer &one : all)
      record.offer(index, std::move(one), {});
}
} // namespace

void solve_adjoint_if_cheaper(Workspace &work, SweepRecord &record)
{
  // The suggestion is worth a line from so many times fewer solves on.
  constexpr std::size_t worthwhile = 4;
  const SweepProblem &problem = work.problem;
  const std::size_t n_outputs = problem.n_linear_outputs();
  const std::string counts =
      count_of(problem.n_sources(), "source") + " but only " + count_of(n_outputs, "output");
  Translator translator(work, record);
  if (n_outputs == 0 || n_outputs >= problem.n_sources() ||
      !problem.checks.quadratic_forms.empty() || translator.indices.empty())
    return;
  if (!problem.options.outputs_only)
  {
    if (worthwhile * n_outputs <= problem.n_sources())
      problem.say("There are " + counts +
                  ". If x is not needed, 'Solver/Outputs only = true' solves for the outputs in "
                  "place of the sources.");
    return;
  }

  problem.say("Solving the adjoint system, since there are " + counts);
  SweepOptions options = problem.options;
  options.output_matrix = loads_of(problem.system);
  options.wanted_values.clear();
  options.complete_resonances = false;
  ModelChecks checks;
  checks.quantities = [&](const Answer &answer, std::size_t)
  { return outputs_for_sources(problem.system, answer); };
  const auto adjoint = std::make_shared<Workspace>(
      adjoint_form(problem), entries_at(problem.points, translator.indices), options, checks);
  SweepRecord solved(adjoint, &translator);
  solve_open_values(*adjoint, solved);

  // Some may have been improved since they were first settled.
  for (std::size_t k = 0; k < translator.indices.size() && options.error_tolerance; ++k)
  {
    std::vector<Keeper::Row> rows;
    for (std::size_t o = 0; o < n_outputs; ++o)
      rows.push_back(
          {k, solved.entry(k, o).checked, adjoint->accuracy.answer(solved.entry(k, o).checked)});
    translator.translate(rows);
  }
  record.result.statistics = solved.result.statistics;
  for (const Resonance &one : solved.result.resonances)
    record.result.resonances.emplace_back(one).source = 0;
  drop_repeats(record.result.resonances);
  record.has_refined_solves = solved.has_refined_solves;
}
} // namespace infgmres
