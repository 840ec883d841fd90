#include "solver/ledger.h"

#include "solver/direct.h"

namespace infgmres
{
Ledger::Ledger(const std::shared_ptr<const Task> &task)
    : task(*task), solution(std::make_shared<PiecewiseSolution>(task)),
      settled(task->values.size() * task->n_sources()),
      is_wanted(task->values.size(), task->options.method != Method::direct)
{
  result.answers.resize(settled.size());
  result.solution = solution;
  std::map<std::pair<double, double>, std::size_t> first;
  for (const Complex mu : task->values)
    originals.push_back(first.try_emplace({mu.real(), mu.imag()}, originals.size()).first->second);
  for (const std::size_t index : task->options.wanted_values)
    is_wanted[originals[index]] = true;
}

std::vector<std::size_t> Ledger::distinct_values() const
{
  std::vector<std::size_t> indices;
  for (std::size_t index = 0; index < originals.size(); ++index)
    if (originals[index] == index)
      indices.push_back(index);
  return indices;
}

bool Ledger::is_settled(std::size_t index) const
{
  for (std::size_t source = 0; source < task.n_sources(); ++source)
    if (!is_settled(index, source))
      return false;
  return true;
}

void Ledger::settle_directly(std::size_t index)
{
  auto [x, answers] = solve_directly(task, task.values[index]);
  for (std::size_t source = 0; source < task.n_sources(); ++source)
    if (!is_settled(index, source))
    {
      const bool keep = is_wanted[index] && kept_bytes < task.memory_budget;
      kept_bytes += keep ? 8.0 * x[source].n_parts() * task.system.rows().NumGlobalElements() : 0;
      settle(index, source, answers[source],
             keep ? std::optional(std::move(x[source])) : std::nullopt);
    }
}

void Ledger::give_up(const std::string &advice)
{
  for (const std::size_t index : distinct_values())
    for (std::size_t source = 0; source < task.n_sources(); ++source)
      if (!is_settled(index, source))
        settle(index, source, task.no_answer(task.values[index]), std::nullopt);
  result.advice = {advice};
}

SweepResult Ledger::finish()
{
  for (std::size_t index = 0; index < originals.size(); ++index)
    for (std::size_t source = 0; source < task.n_sources(); ++source)
      result.answers[place(index, source)] = result.answers[place(originals[index], source)];
  return std::move(result);
}
} // namespace infgmres
