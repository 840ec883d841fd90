// A patch's stay at one expansion point, if its values have several combinations.

#include "base/spread.h"
#include "solver/automatic/corrector.h"
#include "solver/automatic/patch.h"

#include <algorithm>
#include <deque>

namespace infgmres
{
bool Patch::follow_own_line(Stay &stay)
{
  constexpr std::size_t n_watched = 8;
  std::vector<std::size_t> line;
  for (const std::size_t index : open_values())
    if (const SweepPoint &point = problem.points[index];
        point.parameters == stay.center.point.parameters && point.mu != stay.center.point.mu)
      line.push_back(index);
  StoppingRule &rule = own_basis->rule;
  rule.watch(spread_of(line, n_watched));

  Pacer pacer(own_budget->costs().factorization());
  double share = line.empty() ? 1 : 0;
  bool stays = true;
  for (unsigned int number = stay.tests_scaling && !stay.arnoldi.is_exhausted() ? 1 : 0; stays;
       ++number)
  {
    stays = advance(stay, number) && !line.empty();
    if (stays && pacer.is_time_to_look(number))
    {
      progress = rule.look(pacer.steps_since_look(number));
      own_budget->pay_for_checks(*own_basis);
      pacer.record(number, own_budget->spent(), progress);
      share = std::max(share, 1 - progress.mean_shortfall / problem.accuracy.whole_shortfall());
      // The second half of the digits comes with those of the other lines.
      stays = progress.worst_shortfall > problem.accuracy.whole_shortfall() / 2 &&
              pacer.is_worth_another_step();
    }
    if (number > 0)
      report_step(number);
  }

  if (centers.size() == 1 && !line.empty() && stay.n_steps > 0)
    own_budget->compare_with_line(stay.n_steps, share, line.size());
  // Single steps toward values that are out of this point's reach would be wasted.
  constexpr double within_reach = 0.4;
  return share > within_reach || stay.arnoldi.is_exhausted();
}

void Patch::follow_other_lines(Stay &stay)
{
  // When so many values in a row are finished, few of the rest will fail.
  constexpr std::size_t telling_run = 150;
  // The sample keeps its worst, so near the end its shortfalls say little. The steps are of use
  // while each mends a value.
  constexpr std::size_t recent_steps = 4;

  Corrector corrector(problem, *own_basis);
  Pacer pacer(own_budget->costs().factorization());
  std::deque<std::size_t> n_mended;
  bool has_stepped = false;
  while (can_go_on(stay))
  {
    progress = corrector.look(has_stepped);
    own_budget->pay_for_checks(*own_basis);
    if (std::exchange(has_stepped, false))
      report_step(stay.n_steps);

    if (progress.worst_shortfall == 0)
    {
      const std::size_t n_open = open_values().size();
      if (corrector.n_passed() < std::min(telling_run, n_open))
        continue;
      take_stock(stay.center);
      if (open_values().empty() || open_values().size() == n_open || is_abandoned)
        return;
      corrector.restart();
      pacer.restart();
      continue;
    }

    pacer.record(stay.n_steps, own_budget->spent(), progress);
    n_mended.push_front(corrector.n_mended());
    const bool is_mending =
        n_mended.size() > recent_steps && n_mended[0] >= n_mended[recent_steps] + recent_steps;
    const double digits_share = 1 - progress.mean_shortfall / problem.accuracy.whole_shortfall();
    if (!(is_mending || pacer.is_worth_another_step() || own_basis->rule.is_near_floor()) ||
        own_budget->is_losing(*own_basis, digits_share * static_cast<double>(open_values().size())))
      break;

    own_budget->pay_for_step(*own_basis, static_cast<double>(corrector.step(own_budget->costs())) /
                                             static_cast<double>(sources.size()));
    ++stay.n_steps;
    has_stepped = true;
  }
  take_stock(stay.center);
  if (has_stepped)
    report_step(stay.n_steps);
}
} // namespace infgmres
