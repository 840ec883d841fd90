#include "solver/band.h"
#include "solver/methods.h"
#include "solver/values.h"

namespace infgmres
{
void solve_automatically(const Task &task, Ledger &ledger)
{
  std::vector<std::vector<std::size_t>> waiting{ledger.distinct_values()};
  SweepStatistics &statistics = ledger.result.statistics;
  double savings = 0;
  double bytes_kept = 0;
  while (!waiting.empty())
  {
    std::vector<std::size_t> indices = std::move(waiting.back());
    waiting.pop_back();
    sort_along_band(indices, task.values);
    Band band(task, ledger, std::move(indices), savings, task.memory_budget - bytes_kept);
    const std::vector<std::vector<std::size_t>> rest = band.solve();
    waiting.insert(waiting.end(), rest.rbegin(), rest.rend());
    band.report_resonances();

    // Finished bases stay in memory while they leave most of it to those that are yet to come.
    const double bytes = band.memory_used();
    const bool stays = waiting.empty() || bytes_kept + bytes < task.memory_budget / 4;
    bytes_kept += stays ? bytes : 0;
    for (const std::shared_ptr<Projection> &projection : band.projections())
    {
      statistics.basis_size += projection->size();
      if (!stays)
        projection->basis().swap_out();
    }
  }
  drop_repeats(ledger.result.resonances);
}
} // namespace infgmres
