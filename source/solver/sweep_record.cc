#include "solver/sweep_record.h"

#include "base/text.h"
#include "solver/direct.h"

namespace infgmres
{
namespace
{
/// With more sources, filling the memory with solutions that nobody has asked for takes a good part
/// of the time of a direct solve.
constexpr std::size_t few_sources = 8;
} // namespace

SweepRecord::SweepRecord(const std::shared_ptr<const SweepProblem> &problem, Keeper *keeper)
    : problem(problem), entries(problem->values.size() * problem->n_sources()),
      is_wanted(problem->values.size(),
                problem->options.method != Method::direct && problem->n_sources() <= few_sources),
      keeper(keeper)
{
  std::map<SweepPoint, std::size_t> first;
  for (const SweepPoint &point : problem->points)
    originals.push_back(first.try_emplace(point, originals.size()).first->second);
  for (const std::size_t index : problem->options.wanted_values)
    is_wanted[originals[index]] = true;

  for (const std::size_t index : problem->checks.unmodelled_values)
    for (std::size_t source = 0; source < problem->n_sources(); ++source)
    {
      Evidence evidence = problem->no_solution(problem->points[index], source);
      evidence.is_final = true;
      offer(index, evidence, {});
    }
  if (keeper != nullptr)
    for (const std::size_t index : open_values(0))
      recall(index);
}

/// The methods take the sources of a value together, so it is all of them or none.
void SweepRecord::recall(std::size_t index)
{
  std::vector<Evidence> all;
  for (std::size_t source = 0; source < problem->n_sources(); ++source)
    if (auto one = keeper->recall(index, problem->no_solution(problem->points[index], source)))
      all.push_back(std::move(*one));
    else
      return;
  for (const Evidence &one : all)
    problem->accuracy.note_peaks(one);
  for (Evidence &one : all)
    offer(index, std::move(one), {});
}

void SweepRecord::back_up()
{
  const auto row = [&](std::size_t k) -> Keeper::Row
  {
    const Evidence &evidence = entries[solved[k]]->evidence;
    return {solved[k] / problem->n_sources(), evidence, problem->accuracy.answer(evidence)};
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
  for (std::size_t k = 0; k < (sources.empty() ? problem->n_sources() : sources.size()); ++k)
  {
    const std::optional<Entry> &entry = entries[place(index, sources.empty() ? k : sources[k])];
    worst =
        std::max(worst, entry ? problem->accuracy.status(entry->evidence) : Status::not_converged);
  }
  return worst;
}

void SweepRecord::offer(std::size_t index, Evidence evidence, PiecewiseSolution::Origin origin)
{
  const auto rank_of = [&accuracy = problem->accuracy](const Evidence &one)
  { return std::tuple(accuracy.status(one), accuracy.shortfall(one, false), one.plain.size); };
  std::optional<Entry> &entry = entries[place(index, evidence.source)];
  if (entry && !(rank_of(evidence) < rank_of(entry->evidence)))
    return;
  const auto is_solved = [&](const Evidence &one)
  { return problem->accuracy.status(one) != Status::not_converged; };
  if (keeper != nullptr && is_solved(evidence) && !(entry && is_solved(entry->evidence)))
    solved.push_back(place(index, evidence.source));
  entry = {std::move(evidence), std::move(origin)};
  back_up();
}

void SweepRecord::solve_directly(std::size_t index)
{
  for (auto &[x, evidence] : infgmres::solve_directly(*problem, problem->points[index]))
  {
    PiecewiseSolution::Origin origin;
    if (is_wanted[index] && kept_bytes < problem->memory_budget)
    {
      kept_bytes += 8.0 * x.n_parts() * problem->system.rows().NumGlobalElements();
      origin.x = std::make_shared<Vector>(std::move(x));
    }
    offer(index, std::move(evidence), origin);
  }
}

void SweepRecord::give_up(const std::string &advice)
{
  give_up(advice, originals);
}

void SweepRecord::give_up(const std::string &advice, const std::vector<std::size_t> &indices)
{
  for (std::size_t source = 0; source < problem->n_sources(); ++source)
    for (const std::size_t index : indices)
      if (!is_settled(index, source))
        offer(index, problem->no_solution(problem->points[index], source), {});
  result.advice = {advice};
}

/// Say what rounding errors have done.
void SweepRecord::explain()
{
  const Accuracy &accuracy = problem->accuracy;
  std::array<std::size_t, 2> n_limited{};
  bool has_lopsided_rows = false;
  for (std::size_t k = 0; k < result.answers.size(); ++k)
  {
    const auto &[evidence, origin] =
        *entries[place(k / problem->n_sources(), k % problem->n_sources())];
    if (result.answers[k].status == Status::rounding_limit)
      ++n_limited[origin.piece ? 1 : 0];
    Evidence equilibrated = evidence;
    equilibrated.plain = evidence.scaled;
    has_lopsided_rows =
        has_lopsided_rows || (accuracy.best_status(evidence) == Status::not_converged &&
                              accuracy.status(equilibrated) != Status::not_converged);
  }

  const std::string noun = problem->n_sources() == 1 ? "value" : "system";
  const std::string target = problem->options.error_tolerance
                                 ? "the tolerances"
                                 : "the tolerance of " + rounded_text(problem->options.tolerance);
  for (const bool is_reduced : {false, true})
    if (const std::size_t count = n_limited[is_reduced ? 1 : 0]; count > 0)
      result.warnings.push_back("rounding errors keep " + count_of(count, noun) + " from meeting " +
                                target +
                                (is_reduced ? " on the basis; 'Method = direct' may come closer"
                                            : ", in a direct solve") +
                                ". Their status is 'rounding limit'.");
  if (has_lopsided_rows)
    result.advice.emplace_back(
        "Some equations are so much larger than b that their rounding errors fill the residual. "
        "Divide each row of the system by its largest entry.");
}

SweepResult SweepRecord::finish()
{
  const auto solution = std::make_shared<PiecewiseSolution>(problem);
  for (std::size_t index = 0; index < originals.size(); ++index)
    for (std::size_t source = 0; source < problem->n_sources(); ++source)
    {
      const Entry &entry = *entries[place(index, source)];
      solution->assign(source,
                       result.answers.emplace_back(problem->accuracy.answer(entry.evidence)),
                       entry.origin, entry.evidence.excerpt);
    }
  result.solution = solution;
  explain();
  result.advice.insert(result.advice.end(), problem->checks.advice.begin(),
                       problem->checks.advice.end());
  return std::move(result);
}
} // namespace infgmres
