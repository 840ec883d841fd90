#pragma once

#include "solver/problem/checked_answer.h"

namespace infgmres
{
/// A sketched residual is taken to be at least this share of the true one: eight standard
/// deviations.
constexpr double sketch_margin = 0.75;

/// A residual counts as rounding error up to this multiple of its rounding level.
constexpr double rounding_allowance = 100;

/// No further step can lower a residual that is within this multiple of its rounding level by much.
constexpr double rounding_reach = 1.5;

/// The decimal digits that halving a residual gains.
constexpr double digits_in_a_half = 0.3;

/// With a smaller sensitivity, A counts as regular whatever the residual.
constexpr double nearly_singular = 1e-4;

/// An exactly singular matrix has a sensitivity of 1 or more, times a random factor that is seldom
/// this small.
constexpr double plainly_singular = 0.05;

/// @p error / @p magnitude, but 0 if there is no error, and never infinite.
double relative_error(double error, double magnitude);

/// The accuracy that the user asked for. This is the only place that gives a status.
class Accuracy
{
public:
  explicit Accuracy(const SweepOptions &options)
      : tolerance(options.tolerance), error_tolerance(options.error_tolerance)
  {
  }

  Status status(const CheckedAnswer &checked) const;

  /// The status that the best x in double precision would have.
  Status best_status(CheckedAnswer checked) const;

  /// Whether a direct solve may give a better status, and is worth its factorization. It is not for
  /// a residual at its rounding level, which it would only lower a few times.
  bool may_gain_from_direct_solve(const CheckedAnswer &checked) const;

  /// The row of the result. If its own numbers would not show that it has failed, x is 0.
  Answer answer(const CheckedAnswer &checked) const;

  /**
   * The decimal digits that an iteration has yet to gain, with a margin for the sketch. If it
   * @p has_stalled, anything that may be rounding error is enough.
   */
  double missing_digits(const CheckedAnswer &checked, bool has_stalled) const;

  /// What the scaled residual is held to.
  double scaled_tolerance() const;

  /// That of x = 0.
  double all_digits() const;

  /// Learn from @p checked how high the quantities get in this sweep.
  void note_peaks(const CheckedAnswer &checked);

  /// Learn from a direct solve which quantities are nothing but rounding errors, as one is that
  /// vanishes by symmetry. Unless it rises elsewhere, such a one is right if it is that small.
  void note_zeros(const CheckedAnswer &checked);

  /// For one magnitude of one source: a lower bound on its peak, and the level up to which a direct
  /// solve could not tell it from zero.
  struct Scale
  {
    std::size_t source = 0;
    std::size_t place = 0;
    double peak = 0;
    double zero = 0;
  };

  /// What it has learnt, for another that is to learn it too.
  std::vector<Scale> all_scales() const;
  void take_scales(const std::vector<Scale> &others);

  /// About how far rounding may have moved x or a quantity, as a share of itself.
  double rounding_error(const CheckedAnswer &checked) const;

private:
  /// A relative size that should be within a tolerance.
  struct Criterion
  {
    double value;
    double tolerance;
    double rounding;
    /// From here on, the answer is of no use even if rounding is the cause.
    double useless;
  };

  /// The plain residual, the scaled one, and then the errors.
  std::vector<Criterion> criteria(const CheckedAnswer &checked) const;

  double tolerance;
  std::optional<double> error_tolerance;
  std::vector<Scale> &scales_of(std::size_t source, std::size_t count);
  std::vector<std::vector<Scale>> scales;
};
} // namespace infgmres
