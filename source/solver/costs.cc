#include "solver/costs.h"

namespace infgmres
{
namespace
{
/// Seconds for an operation in dense kernels, and for a number that has to come from memory.
constexpr double per_operation = 1 / 20e9;
constexpr double per_number = 1e-9;

/// MUMPS spends about this on each unknown whatever the fill, and on each call whatever the size.
constexpr double factorization_per_row = 2e-6;
constexpr double solve_per_row = 4e-7;
constexpr double per_factorization = 1e-3;
constexpr double per_solve = 1e-4;
} // namespace

Costs::Costs(const Task &task)
    : n(task.system.rows().NumGlobalElements()),
      n_terms(static_cast<double>(task.system.terms().size())),
      n_sources(static_cast<double>(task.n_sources()))
{
  const WorkCounts counts = task.factorization().counts();
  width = counts.is_complex ? 2 : 1;
  factorization_cost = per_factorization + factorization_per_row * n +
                       width * width * counts.operations * per_operation;
  solve_cost = per_solve + solve_per_row * n + width * counts.entries_read * per_number;

  double n_entries = 0;
  for (const SplitForm::Term &term : task.system.terms())
    n_entries += n + term.matrix->NumGlobalNonzeros();
  product_cost = width * n_entries * per_number;
}

double Costs::direct_value() const
{
  return factorization_cost + n_sources * (solve_cost + product_cost);
}

double Costs::step(std::size_t size) const
{
  constexpr double passes_over_basis = 6;
  return solve_cost + 2 * product_cost +
         passes_over_basis * width * n * static_cast<double>(size) * per_number;
}

double Costs::value(std::size_t size) const
{
  constexpr double sketch_rows = 512;
  const auto r = static_cast<double>(size);
  return width * width * (r * r * r + 4 * n_terms * r * (r + sketch_rows)) * per_operation;
}

void Pacer::record(double cost, double mean_deficit, double worst_deficit)
{
  // A Galerkin residual jumps about as it falls, so only the best so far counts.
  const Record last = history.empty() ? Record{0, mean_deficit, worst_deficit} : history.back();
  history.push_back({last.spent + cost, std::min(last.mean_deficit, mean_deficit),
                     std::min(last.worst_deficit, worst_deficit)});
  ++n_steps;
}

bool Pacer::is_worth_another_step() const
{
  constexpr std::size_t least_steps = 10;
  constexpr std::size_t window = 5;
  if (n_steps < least_steps || history.size() <= window)
    return true;

  const Record &now = history.back();
  const Record &before = history[history.size() - 1 - window];
  const double recent_cost = now.spent - before.spent;

  // If the worst value is about to pass, a new point cannot be cheaper.
  const double new_point = factorization_cost + recent_cost * least_steps / window;
  if ((before.worst_deficit - now.worst_deficit) / recent_cost * new_point > now.worst_deficit)
    return true;

  const double recent_gain = before.mean_deficit - now.mean_deficit;
  const double average_rate =
      (history.front().mean_deficit - now.mean_deficit) / (factorization_cost + now.spent);
  return recent_gain > 0.02 && recent_gain / recent_cost > 0.7 * average_rate;
}
} // namespace infgmres
