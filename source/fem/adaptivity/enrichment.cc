#include "fem/adaptivity/enrichment.h"

#include "fem/discretization/fem_parameters.h"

namespace infgmres
{
namespace
{
/// One more is needed to check it.
constexpr unsigned int highest_planned_degree = highest_degree - 1;

/// The energy at a concentrated source says nothing of the error elsewhere.
std::vector<Decay> away_from_sources(const MeshPlan &plan, std::vector<Decay> decays)
{
  if (std::any_of(plan.cells.begin(), plan.cells.end(),
                  [](const PlannedCell &cell) { return !cell.is_at_source; }))
    for (std::size_t c = 0; c < decays.size(); ++c)
      decays[c] = plan.cells[c].is_at_source ? Decay() : decays[c];
  return decays;
}

/// What cells of this degree do to a usual sweep, where k h is this @p phase.
double wave_error(unsigned int degree, double phase)
{
  // The relative error of a squared wave number is as in Ainsworth (SIAM J. Numer. Anal. 42, 2004).
  // Resonances and long paths magnify it.
  constexpr double usual_magnification = 20;
  return usual_magnification / (2 * degree + 1) *
         std::pow(std::pow(phase, degree) * std::tgamma(degree + 1) / std::tgamma(2 * degree + 1),
                  2);
}

/// Take a cell one step further. Returns the share of its error that should be left.
double step(PlannedCell &cell, double ratio, double mean_ratio)
{
  // A solution that is singular as r^(2/3) has its error in proportion to h^(4/3).
  constexpr double left_by_halving = 0.4;
  constexpr double left_by_grading = 0.2;
  constexpr double slow_ratio = 0.25;
  if ((cell.corner == Corner::reentrant && cell.degree >= 3) ||
      (cell.corner == Corner::kink && cell.degree >= 4 && std::min(ratio, mean_ratio) > slow_ratio))
  {
    cell.split = Split::toward_corner;
    return left_by_grading;
  }
  if (cell.degree >= highest_planned_degree)
  {
    cell.split = Split::in_halves;
    return std::min(ratio, left_by_halving);
  }
  ++cell.degree;
  return ratio;
}
} // namespace

double MeshPlan::count_unknowns() const
{
  // Its neighbors are cut with it.
  const std::array<double, 3> pieces{1, dimension + 2.0, std::pow(2, dimension + 1)};
  const double pieces_of_all = has_splits() ? std::pow(2, dimension) : 1;
  double sum = 0;
  for (const PlannedCell &cell : cells)
    sum += std::pow(cell.degree, dimension) *
           (can_split_singly ? pieces.at(static_cast<std::size_t>(cell.split)) : pieces_of_all);
  return sum;
}

bool MeshPlan::has_too_wide_cells() const
{
  return std::any_of(cells.begin(), cells.end(),
                     [](const PlannedCell &cell) { return cell.is_too_wide; });
}

bool MeshPlan::has_splits() const
{
  return std::any_of(cells.begin(), cells.end(),
                     [](const PlannedCell &cell) { return cell.split != Split::none; });
}

unsigned int MeshPlan::top_degree() const
{
  unsigned int top = 0;
  for (const PlannedCell &cell : cells)
    top = std::max(top, cell.degree);
  return top;
}

MeshPlan MeshPlan::raised(int by) const
{
  MeshPlan plan = *this;
  for (PlannedCell &cell : plan.cells)
    cell.degree =
        std::max<int>(static_cast<int>(cell.degree) + by, static_cast<int>(lowest_degree));
  return plan;
}

double resolved_phase(unsigned int degree, double tolerance)
{
  return std::pow(tolerance / wave_error(degree, 1), 0.5 / degree);
}

unsigned int best_degree(double phase, double tolerance)
{
  constexpr double phase_for_one_more = 30;
  return static_cast<unsigned int>(std::clamp<double>(std::round(2 - std::log10(tolerance)) +
                                                          std::floor(phase / phase_for_one_more),
                                                      3, highest_planned_degree - 1));
}

MeshPlan suited_to_waves(MeshPlan plan, double tolerance)
{
  // If all cells must be halved together, that soon costs more than all else.
  constexpr double affordable_unknowns = 2e4;
  const bool can_part = plan.can_split_singly || plan.count_unknowns() < affordable_unknowns;
  // The error is a mean over the volume, so single cells may be beyond the tolerance.
  for (const double allowance : {8.0, 4.0, 2.0, 1.0})
  {
    double excess = 0;
    for (PlannedCell &cell : plan.cells)
    {
      const auto error_at = [&](unsigned int degree)
      { return wave_error(degree, cell.wave_number * cell.width) / tolerance; };
      cell.degree = 2;
      while (cell.degree + 1 < highest_planned_degree && error_at(cell.degree) > allowance)
        ++cell.degree;
      cell.split = error_at(highest_planned_degree) > allowance || (can_part && cell.is_too_wide)
                       ? Split::in_halves
                       : Split::none;
      excess += std::pow(cell.width, plan.dimension) * (error_at(cell.degree) - 1);
    }
    if (excess <= 0)
      break;
  }
  return plan;
}

double error_per_change(const MeshPlan &plan, const std::vector<Decay> &decays)
{
  // If each degree leaves the same share r, the rest of the series is r/(1 - r) of its last term.
  constexpr double safety = 2.5;
  constexpr double least = 0.25;
  constexpr double most = 4;
  double change = 0;
  double rest = 0;
  for (const Decay &decay : away_from_sources(plan, decays))
  {
    change += decay.last;
    rest += decay.last * decay.ratio() / (1 - decay.ratio());
  }
  if (plan.has_too_wide_cells())
    return most;
  return change > 0 ? std::clamp(safety * rest / change, least, most) : 1;
}

MeshPlan enriched(MeshPlan plan, const std::vector<Decay> &all_decays, double gain)
{
  // What the decays foretell holds for only a few steps, and far from the goal for one.
  constexpr double wild_gain = 100;
  const unsigned int most_steps = gain > wild_gain ? 1 : 2;
  constexpr double largest_gain = 30;
  const std::vector<Decay> decays = away_from_sources(plan, all_decays);
  std::vector<double> errors;
  for (const Decay &decay : decays)
    errors.push_back(decay.last);
  double sum = std::accumulate(errors.begin(), errors.end(), 0.0);
  double mean_ratio = 0;
  for (const Decay &decay : decays)
    mean_ratio += decay.last / sum * decay.ratio();
  const double goal = sum / std::min(gain, largest_gain);
  // Cells with nearly the same error go together, so that rounding decides nothing.
  const double floor = 0.1 * goal / static_cast<double>(errors.size());
  std::vector<unsigned int> steps(errors.size());
  for (double bar = 0.7 * *std::max_element(errors.begin(), errors.end());
       sum > goal && bar > floor; bar *= 0.7)
  {
    double finished = 0;
    for (std::size_t c = 0; c < errors.size(); ++c)
    {
      const auto can_step = [&]
      { return steps[c] < most_steps && plan.cells[c].split == Split::none; };
      for (; errors[c] > bar && can_step(); ++steps[c])
        errors[c] *= step(plan.cells[c], decays[c].ratio(), mean_ratio);
      finished += can_step() ? 0 : errors[c];
    }
    // To lower the error of the others far below that of those which can go no further is waste.
    const double all = std::accumulate(errors.begin(), errors.end(), 0.0);
    sum = all < 1.3 * finished ? 0 : all;
  }

  for (std::size_t c = 0; c < errors.size(); ++c)
    if (PlannedCell &cell = plan.cells[c]; steps[c] == 0 &&
                                           (cell.is_at_source || cell.has_hidden_error) &&
                                           cell.degree < highest_planned_degree)
      ++cell.degree;
  return plan;
}

MeshPlan enriched_everywhere(MeshPlan plan, const MeshPlan &before)
{
  for (std::size_t c = 0; c < plan.cells.size(); ++c)
    if (PlannedCell &cell = plan.cells[c];
        cell.degree >= highest_planned_degree && cell.degree == before.cells[c].degree)
      cell.split = std::max(cell.split, Split::in_halves);
    else
      cell.degree = std::max(cell.degree, before.cells[c].degree + 1);
  return plan;
}
} // namespace infgmres
