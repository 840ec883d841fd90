#include "solver/problem/accuracy.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace infgmres
{
namespace
{
/// Rounding x alone leaves this share of the rounding level. A smaller residual is an accident, as
/// when b is rounded away beside a huge x, and proves nothing.
constexpr double least_rounding_share = 0.2;

/// Any equilibration is only good to a small factor, so the scaled residual is not held more
/// exactly.
constexpr double scaled_slack = 10;

/// Rounding excuses no residual beyond this, and no error in x that leaves less than one digit.
constexpr double useless_residual = 1e-3;
constexpr double useless_error = 0.1;

/// A quantity below this share of its own peak is measured against that level.
constexpr double deepest_dip = 1e-12;

constexpr std::size_t n_residuals = 2;

/// Whether A is singular to working precision.
bool is_singular(const CheckedAnswer &checked)
{
  // A nearly singular one is excused only by a residual that shows the loss of digits. On a fine
  // mesh it shows so many times too little; more means that b hides the mode, by a penalty or its
  // balance.
  constexpr double understatement = 1e5;
  return !(checked.sensitivity <
           std::clamp(understatement * checked.scaled.rounding, nearly_singular, plainly_singular));
}
} // namespace

double relative_error(double error, double magnitude)
{
  return error == 0 ? 0 : std::min(error / magnitude, std::numeric_limits<double>::max());
}

std::vector<Accuracy::Criterion> Accuracy::criteria(const CheckedAnswer &checked) const
{
  const auto on = [](const Residual &residual, double limit) -> Criterion
  {
    return {std::max(residual.size, least_rounding_share * residual.rounding), limit,
            residual.rounding, useless_residual};
  };
  std::vector<Criterion> list{on(checked.plain, tolerance), on(checked.scaled, scaled_tolerance())};

  const bool has_scales = checked.source < scales.size() && !scales[checked.source].empty();
  for (std::size_t k = 0; k < checked.deviations.size(); ++k)
  {
    const auto &[magnitude, error, rounding] = checked.deviations[k];
    const auto [source, place, peak, zero] =
        k > 0 && has_scales ? scales[checked.source][k] : Scale();
    if (zero > 0 &&
        std::max({peak, magnitude, error}) <= std::max(zero, rounding_allowance * rounding))
      continue;
    const double level = std::max(magnitude, deepest_dip * peak);
    list.push_back({relative_error(error, level), *error_tolerance, relative_error(rounding, level),
                    k == 0 ? useless_error : std::numeric_limits<double>::infinity()});
  }
  return list;
}

double Accuracy::scaled_tolerance() const
{
  return std::min(scaled_slack * tolerance, std::sqrt(tolerance));
}

Status Accuracy::status(const CheckedAnswer &checked) const
{
  if (checked.is_final)
    return checked.plain.size == 0 ? Status::converged : Status::not_converged;
  if (is_singular(checked))
    return Status::not_converged;

  Status status = Status::converged;
  for (const auto &[value, limit, rounding, useless] : criteria(checked))
    if (!(value <= limit))
      status = std::max(status, value <= rounding_allowance * rounding && value < useless
                                    ? Status::rounding_limit
                                    : Status::not_converged);
  return status;
}

Status Accuracy::best_status(CheckedAnswer checked) const
{
  if (!checked.is_final)
    checked.plain.size = checked.scaled.size = checked.sensitivity = 0;
  checked.deviations.clear();
  return status(checked);
}

bool Accuracy::may_gain_from_direct_solve(const CheckedAnswer &checked) const
{
  const Status own = status(checked);
  return best_status(checked) < own &&
         (own == Status::not_converged ||
          answer(checked).error_estimate > error_tolerance.value_or(1));
}

Answer Accuracy::answer(const CheckedAnswer &checked) const
{
  Answer answer = checked.answer;
  answer.status = status(checked);
  const std::vector<Criterion> list = criteria(checked);
  answer.residual = list.front().value;
  for (std::size_t k = n_residuals; k < list.size(); ++k)
    answer.error_estimate = std::max(answer.error_estimate, list[k].value);
  if (answer.status != Status::not_converged)
    return answer;

  const bool residual_shows_it =
      answer.residual > std::max(tolerance, rounding_allowance * checked.plain.rounding);
  const bool error_shows_it = error_tolerance && answer.error_estimate > *error_tolerance;
  if (!checked.is_final && !is_singular(checked) && std::isfinite(answer.residual) &&
      (residual_shows_it || error_shows_it))
    return answer;
  return {answer.mu,
          1,
          Status::not_converged,
          0,
          std::vector<Complex>(answer.outputs.size()),
          error_tolerance ? 1.0 : 0.0,
          answer.parameters};
}

double Accuracy::missing_digits(const CheckedAnswer &checked, bool has_stalled) const
{
  if (checked.is_final)
    return 0;
  // Both the residual and its rounding level come from sketches.
  const double floor_share =
      has_stalled ? sketch_margin * sketch_margin * rounding_allowance : rounding_reach;
  double worst = 1;
  for (const Criterion &one : criteria(checked))
    if (const double target = std::max(sketch_margin * one.tolerance, floor_share * one.rounding);
        !(one.value <= target))
      worst = std::max(worst, one.value < 1 ? one.value / target : std::max(1 / target, 2.0));
  return std::log10(worst);
}

double Accuracy::all_digits() const
{
  return -std::log10(sketch_margin * std::min(tolerance, error_tolerance.value_or(1)));
}

void Accuracy::note_peaks(const CheckedAnswer &checked)
{
  if (checked.deviations.empty() || is_singular(checked) ||
      !(checked.scaled.size < std::max(tolerance, useless_residual)))
    return;
  std::vector<Scale> &own = scales_of(checked.source, checked.deviations.size());
  for (std::size_t k = 0; k < own.size(); ++k)
    if (const Deviation &one = checked.deviations[k]; one.error < useless_error * one.magnitude)
      own[k].peak = std::max(own[k].peak, one.magnitude - one.error);
}

void Accuracy::note_zeros(const CheckedAnswer &checked)
{
  const std::vector<Deviation> &all = checked.deviations;
  if (all.empty() || !(all[0].rounding < *error_tolerance * all[0].magnitude))
    return;
  std::vector<Scale> &own = scales_of(checked.source, checked.deviations.size());
  for (std::size_t k = 1; k < all.size(); ++k)
    if (all[k].magnitude <= rounding_allowance * all[k].rounding)
      own[k].zero = std::max(own[k].zero, rounding_allowance * all[k].rounding);
}

std::vector<Accuracy::Scale> &Accuracy::scales_of(std::size_t source, std::size_t count)
{
  scales.resize(std::max(scales.size(), source + 1));
  while (scales[source].size() < count)
    scales[source].push_back({source, scales[source].size()});
  return scales[source];
}

std::vector<Accuracy::Scale> Accuracy::all_scales() const
{
  std::vector<Scale> all;
  for (const std::vector<Scale> &own : scales)
    all.insert(all.end(), own.begin(), own.end());
  return all;
}

void Accuracy::take_scales(const std::vector<Scale> &others)
{
  for (const auto &[source, place, peak, zero] : others)
  {
    Scale &own = scales_of(source, place + 1)[place];
    own = {source, place, std::max(own.peak, peak), std::max(own.zero, zero)};
  }
}

double Accuracy::rounding_error(const CheckedAnswer &checked) const
{
  // The sensitivity is for a residual at the rounding level that lines up with one mode.
  const Answer row = answer(checked);
  return error_tolerance ? row.error_estimate : std::max(row.residual, checked.sensitivity);
}
} // namespace infgmres
