#include "solver/resonances/quick_resonances.h"

#include "solver/resonances/modes.h"
#include "solver/values/values.h"

#include <algorithm>

namespace infgmres
{
namespace
{
/// Nonlinear inverse iteration: solve A(mu) u = A'(mu) v, and move mu by -vᴴv / vᴴu. Each step
/// takes one of the @p steps_left.
Resonance newton(const SweepProblem &problem, const RitzPair &start, const Projection &projection,
                 const Estimator &estimator, double &steps_left)
{
  constexpr int most_steps = 6;
  constexpr double small_residual = 1e-12;
  // After a step this small, the next would be below rounding.
  constexpr double small_step = 1e-8;

  const std::vector<SplitForm::Term> &terms = problem.system.terms();
  const std::size_t r = projection.size();
  Resonance best = start.resonance;
  SweepPoint point{best.mu, best.parameters};
  Complex &mu = point.mu;
  SmallVector v = start.vector;
  v.resize(r);
  for (int step = 0;
       step < most_steps && !start.is_polished && best.residual > small_residual && steps_left > 0;
       ++step, --steps_left)
  {
    const SmallVector slopes = problem.slopes_at(point);
    SmallVector u = solve(projection.small_system().matrix(function_values(terms, point), r),
                          projection.small_system().matrix(slopes, r) * v);
    const Complex change = -inner_product(v, v) / inner_product(v, u);
    if (!is_finite({change}))
      break;
    mu += change;
    for (Complex &entry : u)
      entry *= change;
    v = std::move(u);

    // Once Newton's steps are small, what remains is the error of the projection.
    const double residual = estimator.null_vector_residual(point, v);
    if (residual < best.residual)
      best = {mu,
              residual,
              std::max(std::abs(change),
                       std::max(residual, std::numeric_limits<double>::epsilon()) * std::abs(mu)),
              best.source,
              best.expansion_point,
              best.parameters};
    if (std::abs(change) < small_step * std::abs(mu))
      break;
  }
  return best;
}

} // namespace

void QuickResonances::add(const ArnoldiRelation &relation, GalerkinBasis &basis)
{
  const std::size_t number = record.result.statistics.expansion_points.size() - 1;
  add(ritz_pairs_of(relation, basis.estimator, 0, number), relation.point.center, basis);
}

void QuickResonances::add(const SweepPoint &point, const std::vector<Complex> &values,
                          bool has_attachments)
{
  may_be_heavily_damped = may_be_heavily_damped || has_attachments;
  points.push_back({point, record.result.statistics.expansion_points.size() - 1});
  reach = std::max(reach, std::abs(reach_from(point.mu, values)));
}

void QuickResonances::add(const std::vector<RitzPair> &own, Complex center,
                          const GalerkinBasis &basis)
{
  SweepStatistics &statistics = record.result.statistics;
  pairs.insert(pairs.end(), own.begin(), own.end());
  if (statistics.expansion_points.size() == 1 && statistics.convergence_factors.empty() &&
      !problem.spacing.has_several_combinations() &&
      record.open_values(basis.solution.sources().front()).empty())
    report_convergence_factor(problem, own, center, 0, statistics);
}

/// Each mode of the projected problem gives the root of its own Rayleigh functional.
void QuickResonances::add_modes(GalerkinBasis &basis)
{
  // Beyond so many times the reach of the values, a basis knows no resonances.
  constexpr double widest = 4;
  const auto &[point, number] = points[points.size() / 2];
  const SmallSystem &small = basis.projection->small_system();
  const std::optional<ModalForm> modes = small.modes_near(point, may_be_heavily_damped);
  std::vector<RitzPair> own;
  for (std::size_t k = 0; modes && k < modes->size(); ++k)
    if (const std::optional<Complex> mu =
            root_of(problem, modes->diagonal(k), point, widest * reach))
    {
      const double residual =
          basis.estimator.null_vector_residual({*mu, point.parameters}, modes->mode(k));
      const double error =
          std::max(residual, std::numeric_limits<double>::epsilon()) * std::abs(*mu);
      const Resonance resonance{*mu, residual, error, 0, number, point.parameters};
      own.push_back({resonance, modes->mode(k), 0, small.is_pencil()});
    }
  std::stable_sort(own.begin(), own.end(),
                   [center = point.mu](const RitzPair &a, const RitzPair &b) {
                     return std::abs(a.resonance.mu - center) < std::abs(b.resonance.mu - center);
                   });
  add(own, point.mu, basis);
}

void QuickResonances::polish(GalerkinBasis &basis, double n_steps)
{
  basis.estimator.catch_up();
  if (!points.empty())
    add_modes(basis);
  const Communicator communicator = problem.system.communicator();
  std::stable_sort(pairs.begin(), pairs.end(),
                   [](const RitzPair &a, const RitzPair &b)
                   { return a.resonance.residual < b.resonance.residual; });
  double steps_left = n_steps / communicator.size();
  struct Polished
  {
    std::size_t pair;
    Complex mu;
    double residual;
    double error_estimate;
  };
  std::vector<Polished> mine;
  for (std::size_t k = communicator.rank(); k < pairs.size(); k += communicator.size())
  {
    const Resonance one = newton(problem, pairs[k], *basis.projection, basis.estimator, steps_left);
    mine.push_back({k, one.mu, one.residual, one.error_estimate});
  }

  for (const auto &[pair, mu, residual, error_estimate] : communicator.concatenate(mine))
    for (const std::size_t source : basis.solution.sources())
    {
      const Resonance &start = pairs[pair].resonance;
      record.result.resonances.push_back(
          {mu, residual, error_estimate, source, start.expansion_point, start.parameters});
    }
}
} // namespace infgmres
