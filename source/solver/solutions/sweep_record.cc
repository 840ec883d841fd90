#include "solver/solutions/sweep_record.h"

#include "base/text.h"
#include "solver/problem/direct.h"

#include <algorithm>

namespace infgmres
{
namespace
{
/// With more sources, filling the memory with solutions that nobody has asked for takes a good part
/// of the time of a direct solve.
constexpr std::size_t few_sources = 8;
} // namespace

SweepRecord::SweepRecord(const std::shared_ptr<Workspace> &work, Keeper *keeper)
    : work(work), entries(problem.values.size() * problem.n_sources()),
      is_wanted(problem.values.size(),
                problem.options.method != Method::direct && problem.n_sources() <= few_sources),
      keeper(keeper)
{
  std::map<SweepPoint, std::size_t> first;
  for (const SweepPoint &point : problem.points)
    originals.push_back(first.try_emplace(point, originals.size()).first->second);
  for (const std::size_t index : problem.options.wanted_values)
    is_wanted[originals[index]] = true;

  // Without any load there is nothing to solve, as in a search for modes.
  const std::vector<SplitForm::Source> &sources = problem.system.sources();
  const bool has_load =
      !problem.options.complete_resonances ||
      std::any_of(sources.begin(), sources.end(), [](const auto &b) { return !b.empty(); });
  for (std::size_t k = 0; k < entries.size() && !has_load; ++k)
    offer(k / sources.size(),
          work->examine(problem.points[k / sources.size()], k % sources.size(),
                        Vector(problem.system.rows()), {}),
          {});
  for (const std::size_t index : problem.checks.unmodelled_values)
    for (std::size_t source = 0; source < problem.n_sources(); ++source)
    {
      CheckedAnswer checked = problem.no_solution(problem.points[index], source);
      checked.is_final = true;
      offer(index, checked, {});
    }
  if (keeper != nullptr)
    for (const std::size_t index : open_values(0))
      recall(index);
}

/// The methods take the sources of a value together, so it is all of them or none.
void SweepRecord::recall(std::size_t index)
{
  std::vector<CheckedAnswer> all;
  for (std::size_t source = 0; source < problem.n_sources(); ++source)
    if (auto one = keeper->recall(index, problem.no_solution(problem.points[index], source)))
      all.push_back(std::move(*one));
    else
      return;
  for (const CheckedAnswer &one : all)
    work->accuracy.note_peaks(one);
  for (CheckedAnswer &one : all)
    offer(index, std::move(one), {});
}

void SweepRecord::note(Iteration iteration, const std::vector<std::size_t> &sources)
{
  iteration.expansion_point = result.statistics.expansion_points.size() - 1;
  iteration.seconds = work->stopwatch.seconds();
  for (const std::size_t source : sources)
    result.statistics.iterations.emplace_back(iteration).source = source;
  const bool is_one_of_several = sources.size() == 1 && problem.n_sources() > 1;
  problem.show_progress(
      (is_one_of_several ? "source " + std::to_string(sources[0] + 1) + ", " : "") + "iteration " +
      std::to_string(iteration.number) + ": residual " + rounded_text(iteration.residual, 2));
}

void SweepRecord::back_up()
{
  const auto row = [&](std::size_t k) -> Keeper::Row
  {
    const CheckedAnswer &checked = entries[solved[k]]->checked;
    return {solved[k] / problem.n_sources(), checked, work->accuracy.answer(checked)};
  };
  if (keeper != nullptr)
    keeper->keep(solved.size(), row);
}

std::vector<std::size_t> SweepRecord::open_values(std::size_t source) const
{
  std::vector<std::size_t> indices;
  for (std::size_t index = 0; index < originals.size(); ++index)
    if (originals[index] == index && !is_settled(index, source))
      indices.push_back(index);
  return indices;
}

Status SweepRecord::worst_status(std::size_t index, const std::vector<std::size_t> &sources) const
{
  Status worst = Status::converged;
  for (std::size_t k = 0; k < (sources.empty() ? problem.n_sources() : sources.size()); ++k)
  {
    const std::optional<Entry> &entry = entries[place(index, sources.empty() ? k : sources[k])];
    worst = std::max(worst, entry ? work->accuracy.status(entry->checked) : Status::not_converged);
  }
  return worst;
}

void SweepRecord::offer(std::size_t index, CheckedAnswer checked, PiecewiseSolution::Origin origin)
{
  const auto rank_of = [&accuracy = work->accuracy](const CheckedAnswer &one)
  { return std::tuple(accuracy.status(one), accuracy.missing_digits(one, false), one.plain.size); };
  std::optional<Entry> &entry = entries[place(index, checked.source)];
  if (entry && (rank_of(entry->checked) < rank_of(checked) || std::isnan(checked.plain.size)))
    return;
  const auto is_solved = [&](const CheckedAnswer &one)
  { return work->accuracy.status(one) != Status::not_converged; };
  if (keeper != nullptr && is_solved(checked) && !(entry && is_solved(entry->checked)))
    solved.push_back(place(index, checked.source));
  entry = {std::move(checked), std::move(origin)};
  back_up();
}

void SweepRecord::solve_directly(std::size_t index)
{
  for (auto &[x, checked] : infgmres::solve_directly(*work, problem.points[index]))
  {
    PiecewiseSolution::Origin origin;
    if (is_wanted[index] && kept_bytes < problem.memory_budget)
    {
      kept_bytes += 8.0 * x.n_parts() * problem.system.rows().NumGlobalElements();
      origin.x = std::make_shared<Vector>(std::move(x));
    }
    offer(index, std::move(checked), origin);
  }
}

void SweepRecord::solve_one_by_one(const std::vector<std::size_t> &indices)
{
  if (indices.empty())
    return;
  problem.announce_factorization("for " + (indices.size() > 1 ? "each of " : std::string()) +
                                 count_of(indices.size(), "value"));
  for (std::size_t k = 0; k < indices.size(); ++k)
  {
    solve_directly(indices[k]);
    problem.show_progress("value " + std::to_string(k + 1) + " of " +
                          std::to_string(indices.size()));
  }
}

std::size_t SweepRecord::improve(const std::vector<std::size_t> &sources,
                                 const std::vector<std::size_t> &indices)
{
  // A value that is not solved at all gets its chance, however many have failed.
  constexpr std::size_t most_failures = 8;
  std::size_t count = 0;
  std::size_t n_failures = 0;
  for (const std::size_t index : indices)
  {
    const auto may_gain = [&](std::size_t source)
    {
      const std::optional<Entry> &entry = entries[place(index, source)];
      return entry && entry->origin.piece &&
             work->accuracy.may_gain_from_direct_solve(entry->checked);
    };
    if (std::none_of(sources.begin(), sources.end(), may_gain))
      continue;
    const Status before = worst_status(index, sources);
    if (before != Status::not_converged && n_failures >= most_failures)
      continue;
    solve_directly(index);
    n_failures = worst_status(index, sources) < before ? 0 : n_failures + 1;
    problem.show_progress("solving directly where rounding errors are in the way: " +
                          std::to_string(++count));
  }
  return count;
}

void SweepRecord::put_away(Projection &projection, bool is_last)
{
  constexpr double kept_share = 0.125;
  const Basis &Z = *projection.basis().get();
  result.statistics.basis_size += Z.size();
  if (is_last || basis_bytes + Z.memory() < kept_share * problem.memory_budget)
    basis_bytes += Z.memory();
  else
    projection.basis().swap_out();
}

void SweepRecord::give_up(const std::string &advice)
{
  give_up(advice, originals);
}

void SweepRecord::give_up(const std::string &advice, const std::vector<std::size_t> &indices)
{
  for (std::size_t source = 0; source < problem.n_sources(); ++source)
    for (const std::size_t index : indices)
      if (!is_settled(index, source))
        offer(index, problem.no_solution(problem.points[index], source), {});
  result.advice = {advice};
}

void SweepRecord::count_work(Workspace &done)
{
  if (!done.has_factorization())
    return;
  const Factorization::Work &counts = done.factorization().work();
  SweepStatistics &statistics = result.statistics;
  statistics.factorizations += counts.factorizations;
  statistics.triangular_solves += counts.solves;
  statistics.factorization_seconds += counts.factorization_seconds;
  statistics.triangular_solve_seconds += counts.solve_seconds;
  statistics.triangular_solve_bytes += counts.solve_bytes;
  has_refined_solves =
      has_refined_solves ||
      (counts.factorizations > 0 && done.factorization().counts().precision == Precision::single);
}

/// Say what rounding errors have done.
void SweepRecord::explain()
{
  const Accuracy &accuracy = work->accuracy;
  std::size_t n_limited = 0;
  double worst_error = 0;
  bool is_on_basis = false;
  bool has_lopsided_rows = false;
  for (std::size_t k = 0; k < result.answers.size(); ++k)
  {
    const auto &[checked, origin] =
        *entries[place(k / problem.n_sources(), k % problem.n_sources())];
    if (result.answers[k].status == Status::rounding_limit)
    {
      ++n_limited;
      if (const double error = accuracy.rounding_error(checked); error > worst_error)
        std::tie(worst_error, is_on_basis) = std::pair(error, origin.piece != nullptr);
    }
    CheckedAnswer equilibrated = checked;
    equilibrated.plain = checked.scaled;
    has_lopsided_rows =
        has_lopsided_rows || (accuracy.best_status(checked) == Status::not_converged &&
                              accuracy.status(equilibrated) != Status::not_converged);
  }

  const std::string noun = problem.n_sources() == 1 ? "value" : "system";
  const std::string target = problem.options.error_tolerance
                                 ? "the tolerances"
                                 : "the tolerance of " + rounded_text(problem.options.tolerance);
  const std::string kept = "errors keep " + count_of(n_limited, noun) + " from meeting " + target;
  if (worst_error >= noticeable_error)
    result.warnings.push_back(
        "rounding " + kept + ", and may change the results by " + rounded_text(worst_error, 1) +
        " of their size" +
        (is_on_basis ? ". 'Method = direct' may come closer" : ", even in a direct solve") +
        ". Their status is 'rounding limit'.");
  else if (n_limited > 0)
    problem.say(
        "Rounding " + kept +
        ", but are not expected to reach their fourth digit. Their status is 'rounding limit'.");
  if (has_lopsided_rows)
    result.advice.emplace_back(
        "Some equations are so much larger than b that their rounding errors fill the residual. "
        "Divide each row of the system by its largest entry.");
}

SweepResult SweepRecord::finish()
{
  const auto solution = std::make_shared<PiecewiseSolution>(work);
  for (std::size_t index = 0; index < originals.size(); ++index)
    for (std::size_t source = 0; source < problem.n_sources(); ++source)
    {
      const Entry &entry = *entries[place(index, source)];
      solution->assign(source, result.answers.emplace_back(work->accuracy.answer(entry.checked)),
                       entry.origin, entry.checked.excerpt);
    }
  result.solution = solution;
  explain();
  result.advice.insert(result.advice.end(), problem.checks.advice.begin(),
                       problem.checks.advice.end());
  return std::move(result);
}
} // namespace infgmres
