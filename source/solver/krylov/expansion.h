#pragma once

#include "algebra/vectors/vector.h"

#include <limits>

namespace infgmres
{
/// The change of variable t = (mu - center)/scale, along the line on which the other parameters
/// have these values.
struct ExpansionPoint
{
  Complex center;
  double scale = 1;
  Combination parameters{};

  SweepPoint point() const { return {center, parameters}; }

  Complex variable(Complex mu) const { return (mu - center) / scale; }
};

/// A singularity that is nearer than this share of the scale counts as being at the point.
constexpr double least_clearance = 1e-12;

/// Thrown on all ranks where infinite GMRES cannot start from a point.
struct UnusablePoint
{
  /// Completes "At mu = 0, ...".
  std::string cause;
  /// If not, A(mu) is singular there.
  bool has_no_series;

  static UnusablePoint singularity_of(const Formula &function);

  static UnusablePoint singular_matrix() { return {"A(mu) is singular, or very nearly so", false}; }

  /// Throw the OptionError for a point that the user chose.
  [[noreturn]] void refuse(Complex point) const;
};

/**
 * What the companion matrix needs of some functions f_j: it multiplies block i of a vector by
 * f_j⁽ⁱ⁺¹⁾/(i + 1), the derivative being in t, and divides it by i + 1 to make block i + 1.
 * These are the factors in equations (3.3) and (2.1) of the paper.
 *
 * Near a pole these derivatives grow like i!, and the blocks shrink accordingly, both beyond the
 * range of doubles. So block i is stored multiplied by a power of two w_i that follows the
 * derivatives, and all numbers given here are for stored blocks. This changes no digit.
 */
class Expansion
{
public:
  /// Throws UnusablePoint if a function has no Taylor series.
  Expansion(std::vector<Formula> functions, const ExpansionPoint &point);

  const ExpansionPoint &where() const { return point; }

  /// The f_j at the center.
  const SmallVector &values() const { return values_at_center; }

  /// The size of f_j for |t| ≤ 1, judged by its first coefficients.
  double magnitude(std::size_t j) const { return magnitudes[j]; }

  /// An estimate of the distance in t to the nearest pole or branch point, and whose it is.
  double radius() const { return smallest_radius; }
  const Formula &limiting_function() const { return functions[limiting]; }

  /// Make the functions below valid for so many blocks.
  void prepare(std::size_t n_blocks);

  /// What f_j multiplies block @p i by.
  Complex derivative(std::size_t j, std::size_t i) const { return derivatives[j][i]; }

  /// What block @p i is multiplied by as it becomes block i + 1.
  double shift_factor(std::size_t i) const;

  /// The weight of block @p i in inner products, 1/w_i².
  double weight(std::size_t i) const { return std::ldexp(1.0, -2 * exponents[i]); }

private:
  using Series = std::vector<std::complex<long double>>;
  std::vector<Series> series_up_to(std::size_t order) const;
  void tabulate(const std::vector<Series> &series);

  std::vector<Formula> functions;
  ExpansionPoint point;
  SmallVector values_at_center;
  std::vector<double> magnitudes;
  double smallest_radius = std::numeric_limits<double>::infinity();
  std::size_t limiting = 0;
  std::vector<SmallVector> derivatives;
  /// log₂ w_i
  std::vector<int> exponents;
};

/**
 * The expansion about @p point of @p functions. Unless @p is_scale_fixed, the scale shrinks to the
 * nearest pole or branch point. It matters only to rounding.
 */
Expansion expand_within_radius(const std::vector<Formula> &functions, ExpansionPoint point,
                               bool is_scale_fixed = false);

template <typename Term>
std::vector<Formula> functions_of(const std::vector<Term> &terms)
{
  std::vector<Formula> functions;
  functions.reserve(terms.size());
  for (const Term &term : terms)
    functions.push_back(term.function);
  return functions;
}
} // namespace infgmres
