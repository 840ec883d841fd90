#include "app/mesh_control.h"

#include "base/process/machine.h"
#include "base/spread.h"
#include "fem/discretization/fem_parameters.h"
#include "postprocess/summary.h"

namespace infgmres
{
namespace
{
/// The middles of some cells, spread over the domain by its volume, as a list of probes.
Setting points_all_over(const FieldMesh &mesh, const Communicator &ranks)
{
  constexpr double n_points = 100;
  std::vector<FieldMesh::Extent> cells = ranks.concatenate(mesh.extents());
  const Position slant{std::sqrt(0.5), std::sqrt(0.3), std::sqrt(0.2)};
  std::sort(cells.begin(), cells.end(),
            [&](const auto &a, const auto &b)
            { return dot(a.middle, slant) < dot(b.middle, slant); });
  double volume = 0;
  for (const FieldMesh::Extent &cell : cells)
    volume += std::pow(cell.width, mesh.dimension);

  std::vector<std::string> points;
  double sum = 0;
  for (const FieldMesh::Extent &cell : cells)
    if (const double before =
            std::exchange(sum, sum + n_points * std::pow(cell.width, mesh.dimension) / volume);
        std::lround(before) < std::lround(sum))
    {
      std::vector<std::string> coordinates;
      for (unsigned int d = 0; d < mesh.dimension; ++d)
        coordinates.push_back(table_text(cell.middle[d]));
      points.push_back(join(coordinates));
    }
  return {"Mesh tolerance", join(points, "; ")};
}

/// One for each field, over all probes.
std::vector<Quantities::Group> by_field(const std::vector<Quantities::Group> &probes)
{
  std::map<std::string, std::vector<Quantity>> parts;
  for (const Quantities::Group &probe : probes)
    parts[probe.kind].insert(parts[probe.kind].end(), probe.parts.begin(), probe.parts.end());
  std::vector<Quantities::Group> groups;
  for (const auto &[field, own] : parts)
    groups.push_back({field, field, own});
  return groups;
}

/// Whether @p next is so much like the @p plan with one degree more that this serves as well.
bool is_one_more(const MeshPlan &next, const MeshPlan &plan)
{
  constexpr double least_share = 0.7;
  MeshPlan changed = plan;
  for (std::size_t c = 0; c < plan.cells.size(); ++c)
    changed.cells[c].degree *= next.cells[c].degree > plan.cells[c].degree ? 1 : 0;
  return !next.has_splits() && plan.top_degree() + 2 <= highest_degree &&
         changed.count_unknowns() >= least_share * plan.count_unknowns();
}
} // namespace

MeshControl::MeshControl(const Parameters &parameters, const Context &context,
                         const SweepGrid &sweep, const SweepOptions &options)
    : Refinement(parameters, context, sweep, options),
      tolerance_setting(parameters.section("Discretization")["Mesh tolerance"])
{
  verdict = MeshVerdict{mesh_tolerance(parameters, context.formulas).value()};
}

void MeshControl::start(Model &any_model, const Requirements &first_requirements)
{
  requirements = first_requirements;
  model = dynamic_cast<MeshModel *>(&any_model);
  if (model == nullptr)
    tolerance_setting.fail("the model has no mesh. Set this to 'none'.");
  plan = model->plan(requirements);
  MeshPlan next = suited_to_waves(plan, verdict->tolerance);
  for (; next.has_splits() && limit_for(next).empty();
       next = suited_to_waves(plan, verdict->tolerance))
    follow(next);

  for (PlannedCell &cell : next.cells)
    cell.split = Split::none;
  while (!limit_for(next).empty() && next.top_degree() > next.lowest_degree)
    next = next.raised(-1);
  follow(next);
}

void MeshControl::follow(const MeshPlan &next)
{
  model->follow(next);
  plan = model->plan(requirements);
  planned_results.reset();
}

const Quantities &MeshControl::watched(const Problem &problem, const Quantities &own)
{
  if (!own.groups.empty())
    return own;
  if (sample_points.empty())
    sample_points = points_all_over(*problem.mesh, context.communicator);
  samples.emplace(problem, sample_points, context);
  samples->groups = by_field(samples->groups);
  samples->checked.clear();
  return *samples;
}

SweepOptions MeshControl::trial_options() const
{
  SweepOptions options = final_options;
  // The error of the solver must not show in the change.
  constexpr double usual_residual = 1e-8;
  const double needed =
      std::clamp(usual_residual, 1e-4 * verdict->tolerance, 1e-2 * verdict->tolerance);
  options.tolerance = planned_results ? std::min(options.tolerance, needed) : needed;
  if (!planned_results) // This sweep cannot be the last.
    options.wanted_values.clear();
  options.spot_checks = options.mode_shapes = 0;
  options.all_resonances = options.complete_resonances = options.outputs_only = false;
  options.on_message = nullptr;
  return options;
}

bool MeshControl::improve(const Problem &problem, const Quantities &quantities)
{
  judged.clear();
  const Quantities &compared = watched(problem, quantities);
  SweepResult sweep = solve_for(compared, problem, grid, trial_options());
  MeshResults results(compared.groups, sweep.answers, grid.values.size(),
                      problem.form.sources().size());
  if (planned_results)
  {
    const std::vector<MeshResults::Change> changes = results.changes_since(*planned_results);
    const std::vector<Decay> by_cell = decays(problem, sweep, changes);
    judge(changes, error_per_change(plan, by_cell), sweep, problem.form.sources().size());
    judged = sweep.answers;
    mark_missed(judged);
    if (!advance(by_cell))
    {
      if (final_options.spot_checks + final_options.mode_shapes == 0 &&
          !final_options.all_resonances && !final_options.complete_resonances &&
          !final_options.outputs_only)
        last_sweep = std::move(sweep);
      return false;
    }
    if (!planned_results)
      return true;
  }
  planned_results = std::move(results);
  const std::size_t n_before = model->n_unknowns();
  model->follow(plan.raised(1));
  if (model->n_unknowns() <= n_before)
    tolerance_setting.fail("the model's element does not grow with its degree, so there is nothing "
                           "to check the results against. Set this to 'none'.");
  return true;
}

/// Those of the rows that have changed most, and of some others.
std::vector<Decay> MeshControl::decays(const Problem &problem, const SweepResult &sweep,
                                       const std::vector<MeshResults::Change> &changes) const
{
  constexpr std::size_t n_looked_at = 12;
  std::vector<std::size_t> rows;
  for (std::size_t k = 0; k < changes.size(); ++k)
    if (!std::isnan(changes[k].size))
      rows.push_back(k);
  if (rows.empty())
    return std::vector<Decay>(plan.cells.size());
  std::stable_sort(rows.begin(), rows.end(),
                   [&](std::size_t a, std::size_t b) { return changes[a].size > changes[b].size; });
  rows.resize(std::max<std::size_t>(1, rows.size() / 4));

  std::vector<Vector> solutions;
  for (const std::size_t k : spread_of(rows, n_looked_at))
    solutions.emplace_back(
        sweep.solution->evaluate_at(sweep.answers[k].point(), k % problem.form.sources().size()));
  return context.communicator.concatenate(decays_of(*problem.mesh, solutions));
}

void MeshControl::judge(const std::vector<MeshResults::Change> &changes, double factor,
                        const SweepResult &sweep, std::size_t n_sources)
{
  verdict = MeshVerdict{verdict->tolerance};
  verdict->limit = "The solver has failed with the lower degrees, against which they are checked.";
  for (std::size_t k = 0; k < changes.size(); ++k)
  {
    const double error = verdict->errors.emplace_back(factor * changes[k].size);
    if (sweep.answers[k].status != Status::not_converged && !(error <= verdict->tolerance))
      ++verdict->n_missed;
    if (error > verdict->worst_error)
    {
      verdict->worst_error = error;
      verdict->worst_place = changes[k].name + " at " + text_of(sweep.answers[k].point());
    }
  }
  verdict->cells = plan.cells.size();
  verdict->degrees = {plan.top_degree() + 1, plan.top_degree() + 1};
  for (const PlannedCell &cell : plan.cells)
    verdict->degrees[0] = std::min(verdict->degrees[0], cell.degree + 1);

  history.push_back({verdict->cells, model->n_unknowns(), verdict->worst_error,
                     sweep.answers.size() / n_sources, sweep.statistics.factorizations,
                     std::exchange(clock, {}).seconds()});
  context.log.print("Mesh " + std::to_string(history.size()) + ": " +
                    count_of(verdict->cells, "cell") + " of " + degrees_text(verdict->degrees) +
                    ", " + count_of(model->n_unknowns(), "unknown") + ", estimated error " +
                    rounded_text(verdict->worst_error, 2));
}

bool MeshControl::advance(const std::vector<Decay> &by_cell)
{
  // To aim a little lower spares a further round.
  constexpr double margin = 2;
  constexpr double least_progress = 0.6;
  constexpr std::size_t patience = 5;
  constexpr double growth_for_last_rows = 3;
  if (verdict->worst_error <= verdict->tolerance)
    return false;
  const auto has_stalled = [&](std::size_t rounds)
  {
    return history.size() > rounds &&
           verdict->worst_error > least_progress * history.rbegin()[rounds].estimated_error;
  };
  MeshPlan next = enriched(plan, by_cell, margin * verdict->worst_error / verdict->tolerance);
  if (has_stalled(1))
    next = enriched_everywhere(next, plan);
  const bool can_reuse = is_one_more(next, plan);
  if (can_reuse)
    next = plan.raised(1);

  if (!verdict->has_failed() && !unknowns_when_nearly_done)
    unknowns_when_nearly_done = model->n_unknowns();
  verdict->limit = limit_for(next);
  if (verdict->limit.empty() && has_stalled(patience))
    verdict->limit =
        "The error has stopped falling. That happens to a result that is zero, or that "
        "is infinite, as at a point source or at an undamped resonance. Move or remove it.";
  if (verdict->limit.empty() && !verdict->has_failed() &&
      unknowns_for(next) > growth_for_last_rows * unknowns_when_nearly_done.value_or(0))
    verdict->limit =
        "So few rows are not worth a much larger mesh. If they matter, solve them in a "
        "sweep of their own.";
  if (!verdict->limit.empty())
    return false;
  if (can_reuse)
    plan = next;
  else
    follow(next);
  return true;
}

/// With the degree more that checks it.
double MeshControl::unknowns_for(const MeshPlan &next) const
{
  return static_cast<double>(model->n_unknowns()) * next.raised(1).count_unknowns() /
         plan.raised(planned_results ? 1 : 0).count_unknowns();
}

std::string MeshControl::limit_for(const MeshPlan &next) const
{
  const double n = unknowns_for(next);
  const std::string next_mesh =
      "The next mesh would have about " +
      count_of(std::llround(*parse_number(rounded_text(n, 2))), "unknown");
  if (n > most_unknowns)
    return next_mesh + ", which is beyond 'Unknowns to stop at'. Raise that, or the tolerance.";

  // The factors of a 3D mesh grow faster than its unknowns, and higher degrees fill the rows.
  const double growth = plan.dimension == 3 ? 1.4 : 1.15;
  constexpr std::array<double, 3> bytes_at_100000{2e8, 5e8, 4e9};
  const double used = peak_memory(context.communicator);
  // The forecast is rough, and a run that is killed loses its fields.
  constexpr double margin = 1.25;
  const double needed =
      history.empty()
          ? bytes_at_100000.at(plan.dimension - 1) * std::pow(n / 1e5, growth)
          : margin * used * std::pow(n / static_cast<double>(model->n_unknowns()), growth);
  const double available =
      std::min(total_memory(context.communicator), used + free_memory(context.communicator));
  if (needed > available)
    return next_mesh + " and need " + rounded_text(needed / 1e9, 2) +
           " GB of memory, but there are " + rounded_text(available / 1e9, 2) +
           " GB. Raise the tolerance, narrow the band, or use more nodes.";
  return "";
}

void MeshControl::mark_missed(std::vector<Answer> &answers) const
{
  for (std::size_t k = 0; k < answers.size(); ++k)
    if (answers[k].status != Status::not_converged && !(verdict->errors[k] <= verdict->tolerance))
      answers[k].status = Status::mesh_limit;
}

SweepResult MeshControl::finish(Problem &problem, const Quantities &quantities, Keeper * /*keeper*/)
{
  SweepResult sweep =
      last_sweep ? std::move(*last_sweep) : solve_for(quantities, problem, grid, final_options);
  mark_missed(sweep.answers);
  std::vector<double> &degrees = problem.mesh->cell_data["degree"];
  for (std::size_t cell = 0; cell < problem.mesh->n_cells(); ++cell)
    degrees.push_back(problem.mesh->kind(cell).finest().degree());
  model->give_warnings();
  if (plan.has_too_wide_cells())
    context.log.warn("a probe is nearer to a point source than the cells there are wide, so its "
                     "error may be ten times the 'mesh_error'. Move it away, or use triangles or "
                     "tetrahedra, which can be split there.");
  return sweep;
}
} // namespace infgmres
