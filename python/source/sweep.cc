#include "sweep.h"

#include "algebra/vectors/maps.h"
#include "app/run.h"
#include "app/solver_parameters.h"
#include "base/text.h"
#include "models/matrix_problem.h"
#include "solver/methods.h"
#include "solver/problem/direct.h"
#include "solver/solutions/piecewise_solution.h"
#include "storage/basis_file.h"

#include <algorithm>

namespace infgmres::python
{
namespace
{
Parameters settings_of(const Request &request)
{
  Parameters settings = declare_parameters();
  for (const auto &[path, text] : request.settings)
  {
    const std::size_t slash = path.find('/');
    Parameters &section =
        slash == std::string::npos ? settings : settings.section(path.substr(0, slash));
    section.set(path.substr(slash + 1), text, request.caller, "");
  }
  return settings;
}

/// This rank's share of the rows.
MatrixFile share_of(const Triplets &matrix, const Communicator &ranks)
{
  const auto [first, end] = even_share(matrix.n_rows, ranks);
  MatrixFile file{matrix.n_rows, matrix.n_columns, {}, false};
  for (const int p : {0, 1})
    if (const double *numbers = p == 0 ? matrix.real : matrix.imaginary)
    {
      file.parts[p].reserve(matrix.size / ranks.size());
      for (std::size_t k = 0; k < matrix.size; ++k)
        if (matrix.rows[k] >= first && matrix.rows[k] < end && numbers[k] != 0)
          file.parts[p].emplace_back() = {matrix.rows[k], matrix.columns[k], numbers[k]};
    }
  file.is_complex = ranks.any(!file.parts[1].empty());
  return file;
}

void warn_of_triangles(const std::vector<Part> &terms, Log &log)
{
  std::array<bool, 2> has_side{};
  for (const Part &term : terms)
  {
    if (term.factors.size() > 1)
      return;
    const Triplets &A = term.factors.front();
    for (std::size_t k = 0; k < A.size && !(has_side[0] && has_side[1]); ++k)
      if (A.rows[k] != A.columns[k])
        has_side[A.rows[k] > A.columns[k] ? 0 : 1] = true;
  }
  if (has_side[0] != has_side[1])
    log.warn(std::string("no term has an entry ") + (has_side[0] ? "above" : "below") +
             " the diagonal. If these are triangles of symmetric matrices, give the whole ones.");
}

const PiecewiseSolution &whole_of(const SweepResult &result)
{
  return dynamic_cast<const PiecewiseSolution &>(*result.solution);
}

/// Frees the factors at the end of its scope. Python may drop a result after MPI has ended, when
/// that is too late.
class FactorsInUse
{
public:
  explicit FactorsInUse(const SweepResult &result) : work(whole_of(result).workspace()) {}
  FactorsInUse(const FactorsInUse &) = delete;
  FactorsInUse &operator=(const FactorsInUse &) = delete;
  ~FactorsInUse() { work.free_factorization(); }

  Workspace &work;
};
} // namespace

void Sweep::take(const Request &request, const Parameters &settings, const Context &context)
{
  values = request.values;
  options = read_solver_options(settings, context);
  options.on_message = [report = request.report](const std::string &line) { report(line, false); };
  options.on_progress = [report = request.report](const std::string &line) { report(line, true); };
  std::vector<Combination::Entry> entries;
  for (const Complex number : request.combinations)
    if (entries.emplace_back(request.names[entries.size()], number);
        entries.size() == request.names.size())
      options.combinations.emplace_back(std::exchange(entries, {}));

  const Parameters &output = settings.section("Output");
  quantities.emplace(*problem, output, context);
  options.output_matrix = quantities->output_matrix;
}

void Sweep::note_warnings(const Log &log)
{
  result.warnings.insert(result.warnings.end(), log.warnings().begin(), log.warnings().end());
}

Sweep::Sweep(const Communicator &ranks, const Request &request, const std::vector<Part> &terms,
             const std::vector<Part> &loads, const std::optional<Triplets> &outputs)
    : ranks(ranks)
{
  Log log;
  const Parameters settings = settings_of(request);
  MeasuredTables tables(log, {});
  std::vector<Setting> names;
  names.reserve(request.names.size());
  for (const std::string &name : request.names)
    names.emplace_back("parameters", name, request.caller);
  const Context context{
      ranks, log,
      FormulaReader(
          settings["Definitions"],
          [&](const std::filesystem::path &file) { return tables.function_of(file); }, names)};
  const auto function_of = [&](const Part &part) {
    return context.formulas.formula({part.name, part.formula, request.caller}, 0);
  };

  warn_of_triangles(terms, log);
  MatrixProblem matrices(terms.front().factors.front().n_rows, ranks);
  for (const Part &term : terms)
    if (term.factors.size() == 1)
      matrices.add_term(term.name, function_of(term), share_of(term.factors[0], ranks));
    else
      matrices.add_low_rank_term(term.name, function_of(term), share_of(term.factors[0], ranks),
                                 share_of(term.factors[1], ranks));
  for (const Part &load : loads)
    matrices.add_load(load.name, function_of(load), share_of(load.factors[0], ranks));
  if (outputs)
    matrices.add_outputs(share_of(*outputs, ranks));
  problem = matrices.finish(log);
  problem->parameters = request.names;
  tables.require(request.values);
  problem->tables = tables.all();

  take(request, settings, context);
  try
  {
    validate_sweep(problem->form, values, options);
    const std::vector<SweepPoint> points = grid_of(values, options.combinations);
    quantities->check_memory(*problem, points.size(), {"values", "", request.caller});
    result =
        solve_points(problem->form, points, options, quantities->checks(*problem, points, options));
  }
  catch (const OptionError &error)
  {
    blame_parameter(error, settings.section("Solver"));
  }
  warn_of_unused_parameters(*problem, log);
  note_warnings(log);
}

Sweep::Sweep(const Communicator &ranks, Request request, const std::filesystem::path &file,
             const std::vector<Complex> &spare_values)
    : ranks(ranks)
{
  Log log;
  const BasisFile saved(file, ranks);
  problem = saved.problem();
  if (request.values.empty())
    request.values = saved.values();
  if (request.values.empty())
    request.values = spare_values;
  if (request.values.empty())
    throw InputError(quote(file.string()) +
                     " does not say which values it was saved for. Give 'values'.");
  if (!request.names.empty() &&
      !std::is_permutation(request.names.begin(), request.names.end(), problem->parameters.begin(),
                           problem->parameters.end()))
    throw InputError("the saved basis has " +
                     (problem->parameters.empty()
                          ? "no parameters. Give none."
                          : "the parameters " + join(problem->parameters) +
                                ". Give values for all of them, or for none."));
  request.settings.try_emplace("Solver/Tolerance", exact_text(saved.tolerance()));
  if (saved.error_tolerance())
    request.settings.try_emplace("Solver/Error tolerance", exact_text(*saved.error_tolerance()));

  take(request, settings_of(request), {ranks, log, {}});
  if (request.names.empty())
    options.combinations = saved.combinations();
  MeasuredTables(log, problem->tables).require(values);
  validate_sweep(problem->form, values, options);
  const std::vector<SweepPoint> points = grid_of(values, options.combinations);
  quantities->check_memory(*problem, points.size(), {"values", "", request.caller});
  warn_of_unsuitable_values(*problem, points, log);
  result =
      evaluate_stored(problem->form, points, options, quantities->checks(*problem, points, options),
                      [&](SolutionSink &sink) { saved.load_solution(sink); });
  note_warnings(log);
}

std::pair<SmallVector, Status> Sweep::solution_at(const SweepPoint &given, std::size_t source) const
{
  const FactorsInUse factors(result);
  Workspace &work = factors.work;
  const SweepProblem &sweep = work.problem;
  const SweepPoint point = whole_of(result).completed(given);
  Log log;
  MeasuredTables(log, problem->tables).require({point.mu});
  const Vector x = whole_of(result).vector_at(point, source);

  const auto row = static_cast<std::size_t>(
      std::find(sweep.points.begin(), sweep.points.end(), point) - sweep.points.begin());
  if (row < sweep.points.size())
    return {x.gather(), result.answers[row * sweep.n_sources() + source].status};
  if (!check_interpolants(*problem, {point}, model_tolerance(options)).unmodelled_values.empty())
    return {x.gather(), Status::not_converged};
  if (!options.error_tolerance && work.accuracy.status(work.examine(
                                      point, source, x, sweep.equilibration)) == Status::converged)
    return {x.gather(), Status::converged};
  const std::vector<DirectSolution> direct = solve_directly(work, point);
  return {direct[source].x.gather(), work.accuracy.status(direct[source].checked)};
}

ReducedSystem Sweep::reduced() const
{
  const FactorsInUse factors(result);
  ReducedSystem system = reduce(*result.solution);
  system.outputs = joined_outputs(system.outputs, *problem);
  return system;
}

std::optional<std::string> Sweep::save(const std::filesystem::path &file) const
{
  const FactorsInUse factors(result);
  return write_basis_file(file, *problem, *result.solution, values, options);
}
} // namespace infgmres::python
