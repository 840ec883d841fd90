#pragma once

#include <infgmres/formula/sweep_point.h>

#include <array>
#include <complex>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace infgmres
{

/// A point (x, y, z). Coordinates beyond the problem's dimension are zero.
using Position = std::array<double, 3>;

namespace internal
{
struct Node;
}

/**
 * A complex-valued function of the parameter mu and the position, analytic in mu. The language is
 * described in docs/formulas.md. Formulas are immutable and cheap to copy.
 */
class Formula
{
public:
  /// A constant.
  Formula(double value = 0);
  Formula(Complex value);

  /// Parse @p text, such as "exp(-mu)". Throws an InputError that gives the column of a fault.
  explicit Formula(const std::string &text);

  /// The same, where the text may have @p parameters beside mu. Only at() gives its values.
  Formula(const std::string &text, const std::vector<std::string> &parameters);

  /**
   * The value at @p mu, with x = y = z = 0. It stays accurate at and near a removable singularity,
   * and is not finite at a pole.
   */
  Complex operator()(Complex mu) const;

  /// The value at a point in space, in plain double precision.
  Complex operator()(const Position &position, Complex mu = 0) const;

  /// The same two, with values for the parameters.
  Complex at(const SweepPoint &point) const;
  Complex at(const Position &position, const SweepPoint &point) const;

  /**
   * The coefficients c_0, ..., c_order of f(center + scale t) = Σ c_k t^k, each correct to double
   * precision. They are long doubles for the sake of their range. There are none if @p center is a
   * pole or a branch point.
   */
  std::optional<std::vector<std::complex<long double>>>
  taylor_coefficients(Complex center, double scale, unsigned int order) const;

  /// Whether it varies over a sweep: it has mu or another parameter in it.
  bool depends_on_mu() const;

  /// 0 if the formula does not depend on the position, else 1, 2 or 3 for the last of x, y, z in
  /// it.
  unsigned int space_dimension() const;

  /// The degree in mu, if the formula is written as a polynomial.
  std::optional<unsigned int> polynomial_degree() const;

  /// Text that parses to the same function.
  std::string to_string() const;

  friend Formula operator-(const Formula &a);
  friend Formula operator+(const Formula &a, const Formula &b);
  friend Formula operator-(const Formula &a, const Formula &b);
  friend Formula operator*(const Formula &a, const Formula &b);
  friend Formula operator/(const Formula &a, const Formula &b);

private:
  friend struct internal::Node;
  std::shared_ptr<const internal::Node> root;
};
} // namespace infgmres
