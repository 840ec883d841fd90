#include "postprocess/summary.h"

#include <nlohmann/json.hpp>

#include <algorithm>
#include <ostream>

namespace infgmres
{
namespace
{
double worst_of(const SweepResult &sweep, double Answer::*number)
{
  double worst = 0;
  for (const Answer &answer : sweep.answers)
    worst = std::max(worst, answer.*number);
  return worst;
}

const SpotCheck *worst_spot_check(const SweepResult &sweep)
{
  const auto worst =
      std::max_element(sweep.spot_checks.begin(), sweep.spot_checks.end(),
                       [](const SpotCheck &a, const SpotCheck &b) { return a.error < b.error; });
  return sweep.spot_checks.empty() ? nullptr : &*worst;
}

/// The first few runs of values that did not converge: "mu = 0.1 to 0.4, 3".
std::string failed_values(const Results &results)
{
  constexpr std::size_t most_runs = 5;
  const auto has_failed = [&](std::size_t index)
  { return index < results.values.size() && !results.is_solved(index); };
  std::vector<std::string> runs;
  for (std::size_t last = 0; last < results.values.size() && runs.size() <= most_runs; ++last)
    if (has_failed(last))
    {
      const std::size_t first = last;
      while (has_failed(last + 1) && (last + 1) % results.details.grid.values.size() != 0)
        ++last;
      runs.push_back(rounded_text(results.values[first]) +
                     (last > first ? " to " + rounded_text(results.values[last]) : "") +
                     (results.details.grid.parameters.empty()
                          ? ""
                          : " (" + text_of(results.point(first).parameters) + ")"));
    }
  if (runs.size() > most_runs)
    runs.back() = "and more";
  return "mu = " + join(runs);
}

/// The last lines of the log for a model with a mesh.
void print_mesh_verdict(const Results &results, Log &log)
{
  const std::optional<MeshVerdict> &mesh = results.details.mesh_verdict;
  if (!mesh && results.details.is_from_saved_basis)
    log.print("The error of the mesh was not checked at these values. Only a run with a 'Mesh "
              "tolerance' does that.");
  else if (!mesh)
    log.print("The error of the mesh was not checked, and may be far above the residual. To check "
              "it, set 'Discretization/Mesh tolerance = 1e-2'.");
  else if (mesh->n_missed > 0)
    log.alert("MESH LIMIT: the mesh tolerance of " + rounded_text(mesh->tolerance, 2) +
              " is missed in " + std::to_string(mesh->n_missed) + " of " +
              count_of(mesh->errors.size(), "row") + ", most by " + mesh->worst_place + ". " +
              mesh->limit);
  else
    log.print("The mesh tolerance of " + rounded_text(mesh->tolerance, 2) +
              " holds in each solved row, on " + count_of(mesh->cells, "cell") + " of " +
              degrees_text(mesh->degrees) + ".");
}

std::string seconds_text(double seconds)
{
  return (seconds < 100 ? rounded_text(std::round(seconds * 100) / 100)
                        : std::to_string(std::lround(seconds))) +
         " s";
}
} // namespace

std::string degrees_text(const std::array<unsigned int, 2> &range)
{
  return range[0] == range[1]
             ? "degree " + std::to_string(range[0])
             : "degrees " + std::to_string(range[0]) + " to " + std::to_string(range[1]);
}

std::size_t count_with_status(const SweepResult &sweep, Status status)
{
  return std::count_if(sweep.answers.begin(), sweep.answers.end(),
                       [&](const Answer &answer) { return answer.status == status; });
}

void write_summary(const Results &results, const RunFacts &facts, const OutputDirectory &output)
{
  using Json = nlohmann::ordered_json;
  const SweepStatistics &statistics = results.sweep.statistics;
  Json points = Json::array();
  for (const Complex point : statistics.expansion_points)
    points.push_back({point.real(), point.imag()});

  Json factors = Json::array();
  for (const ConvergenceFactor &factor : statistics.convergence_factors)
    factors.push_back({{"source", factor.source + 1},
                       {"mu", {factor.mu.real(), factor.mu.imag()}},
                       {"outliers", factor.outliers},
                       {"predicted", factor.predicted},
                       {"observed", factor.observed}});

  Json checks = Json::array();
  for (const SpotCheck &check : results.sweep.spot_checks)
  {
    const Answer &answer = results.answer(check.value, check.source);
    checks.push_back({{"index", check.value},
                      {"source", check.source + 1},
                      {"mu", {answer.mu.real(), answer.mu.imag()}},
                      {"residual", answer.residual},
                      {"error", check.error},
                      {"direct_residual", check.direct_residual}});
  }
  const SpotCheck *worst = worst_spot_check(results.sweep);

  Json quantities = Json::array();
  for (const Quantity &one : results.quantities)
    quantities.push_back(
        {{"name", one.name},
         {"unit", one.unit},
         {"kind", std::array{"result", "level", "detail"}.at(static_cast<std::size_t>(one.kind))},
         {"real", one.is_real}});

  const std::optional<MeshVerdict> &mesh = results.details.mesh_verdict;
  const Json summary{
      {"version", facts.version},
      {"ranks", facts.ranks},
      {"unknowns", results.form.rows().NumGlobalElements()},
      {"values", results.values.size()},
      {"sources", results.n_sources()},
      {"parameters", names_of(results.details.grid.combinations.front())},
      {"combinations", results.details.grid.combinations.size()},
      {"method",
       results.details.is_from_saved_basis ? "saved basis" : to_string(results.options.method)},
      {"tolerance", results.options.tolerance},
      {"error_tolerance",
       results.options.error_tolerance ? Json(*results.options.error_tolerance) : Json()},
      {"factorizations", statistics.factorizations},
      {"triangular_solves", statistics.triangular_solves},
      {"factors_read_mb", statistics.triangular_solve_bytes / 1e6},
      {"group_work", statistics.group_work},
      {"iterations", statistics.iterations.size()},
      {"basis_size", statistics.basis_size},
      {"expansion_points", points},
      {"convergence_factors", factors},
      {"converged", count_with_status(results.sweep, Status::converged)},
      {"rounding_limit", count_with_status(results.sweep, Status::rounding_limit)},
      {"not_converged", count_with_status(results.sweep, Status::not_converged)},
      {"mesh_limit", count_with_status(results.sweep, Status::mesh_limit)},
      {"mesh", mesh ? Json{{"tolerance", mesh->tolerance},
                           {"worst_error", mesh->worst_error},
                           {"cells", mesh->cells},
                           {"degrees", mesh->degrees},
                           {"limit", mesh->n_missed > 0 ? Json(mesh->limit) : Json()}}
                    : Json()},
      {"worst_residual", worst_of(results.sweep, &Answer::residual)},
      {"spot_checks", checks},
      {"worst_error", worst != nullptr ? Json(worst->error) : Json()},
      {"advice", results.sweep.advice},
      {"warnings", results.details.log.warnings()},
      {"quantities", quantities},
      {"peak_memory_mb", facts.peak_memory / 1e6},
      {"seconds",
       {{"mesh", results.details.problem.mesh_seconds},
        {"assembly", results.details.problem.assembly_seconds},
        {"adaptation", facts.adaptation_seconds},
        {"solver", statistics.seconds},
        {"factorization", statistics.factorization_seconds},
        {"triangular_solves", statistics.triangular_solve_seconds},
        {"spot_checks", statistics.spot_check_seconds},
        {"resonances", statistics.resonance_seconds},
        {"output", facts.output_seconds},
        {"total", facts.total_seconds}}}};
  output.write("summary.json", [&](std::ostream &out)
               { out << summary.dump(2, ' ', false, Json::error_handler_t::replace) << '\n'; });
}

std::string verdict(const Results &results)
{
  const SweepResult &sweep = results.sweep;
  const bool is_direct = results.options.inner_solver != InnerSolver::iterative;
  const std::size_t n_failed = count_with_status(sweep, Status::not_converged);
  return "Solved " +
         (n_failed > 0 ? std::to_string(sweep.answers.size() - n_failed) + " of " : "") +
         count_of(sweep.answers.size(), results.n_sources() == 1 ? "value" : "system") + " with " +
         count_of(sweep.statistics.factorizations, is_direct ? "factorization" : "preconditioner") +
         " and " +
         count_of(sweep.statistics.triangular_solves,
                  is_direct ? "triangular solve" : "iterative solve") +
         ". Worst residual: " + rounded_text(worst_of(sweep, &Answer::residual), 2) +
         (results.options.error_tolerance
              ? ". Worst estimated error: " +
                    rounded_text(worst_of(sweep, &Answer::error_estimate), 2)
              : "") +
         (results.details.mesh_verdict
              ? ". Worst mesh error: " + rounded_text(results.details.mesh_verdict->worst_error, 2)
              : "");
}

void print_summary(const Results &results, const RunFacts &facts, Log &log)
{
  const SweepResult &sweep = results.sweep;
  const SweepStatistics &statistics = sweep.statistics;
  const std::string noun = results.n_sources() == 1 ? "value" : "system";
  const std::size_t n_failed = count_with_status(sweep, Status::not_converged);

  log.print("");
  log.print(verdict(results));
  if (const SpotCheck *worst = worst_spot_check(sweep))
    log.print("Largest relative error in " + count_of(sweep.spot_checks.size(), "spot check") +
              ": " + rounded_text(worst->error, 2) + ", at " +
              text_of(results.point(worst->value)));
  log.print("Time: " + seconds_text(facts.total_seconds) + " (mesh " +
            seconds_text(results.details.problem.mesh_seconds) + ", assembly " +
            seconds_text(results.details.problem.assembly_seconds) +
            (results.details.cycles.empty()
                 ? ""
                 : ", adaptation " + seconds_text(facts.adaptation_seconds)) +
            ", solver " + seconds_text(statistics.seconds) +
            (results.options.all_resonances || results.options.complete_resonances
                 ? ", resonances " + seconds_text(statistics.resonance_seconds)
                 : "") +
            ", output " + seconds_text(facts.output_seconds) +
            "). Memory: " + std::to_string(std::lround(facts.peak_memory / 1e6)) + " MB");
  for (const std::string &warning : sweep.warnings)
    log.warn(warning);
  if (n_failed > 0)
    log.alert("NOT CONVERGED: " + count_of(n_failed, noun) + ", at " + failed_values(results) +
              ". Do not use those rows of sweep.csv.");
  for (const std::string &advice : sweep.advice)
    log.print("  " + advice);
  if (results.details.problem.mesh)
    print_mesh_verdict(results, log);
}
} // namespace infgmres
