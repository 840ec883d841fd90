#pragma once

#include <boost/multiprecision/mpc.hpp>

#include <string_view>
#include <vector>

namespace infgmres::internal
{
using BigReal = boost::multiprecision::number<boost::multiprecision::mpfr_float_backend<0>,
                                              boost::multiprecision::et_off>;
using BigComplex = boost::multiprecision::number<boost::multiprecision::mpc_complex_backend<0>,
                                                 boost::multiprecision::et_off>;

/// Sets the number of decimal digits of new big numbers for the length of its scope.
class WorkingPrecision
{
public:
  explicit WorkingPrecision(unsigned int digits);
  WorkingPrecision(const WorkingPrecision &) = delete;
  WorkingPrecision &operator=(const WorkingPrecision &) = delete;
  ~WorkingPrecision();

private:
  unsigned int earlier_real = BigReal::default_precision();
  unsigned int earlier_complex = BigComplex::default_precision();
};

/// Thrown where a function has no Laurent series: at a branch point or an essential singularity.
struct NoSeries
{
};

/// Thrown where all known coefficients of a divisor are zero, so that more of them are needed.
struct SeriesTooShort
{
};

/**
 * A truncated Laurent series t^first (c_0 + c_1 t + ... + O(t^size)).
 *
 * What cancels to the working precision becomes exactly zero. That is how a quotient finds the
 * zeros that its numerator and denominator share.
 */
struct Series
{
  int first = 0;
  std::vector<BigComplex> coefficients;

  /// The first power of t whose coefficient is not known.
  int end() const { return first + static_cast<int>(coefficients.size()); }

  /// The coefficient of t^@p power, for a power below end().
  BigComplex operator[](int power) const;

  static Series constant(const BigComplex &value, int length);
};

Series operator-(Series a);
Series operator+(const Series &a, const Series &b);
Series operator*(const Series &a, const Series &b);
Series operator/(const Series &a, const Series &b);
Series power(const Series &base, int exponent);

/// The principal branch of base^exponent.
Series power(const Series &base, const Series &exponent);

/// One of the analytic functions of the formula language, applied to a series.
Series apply_to_series(std::string_view function, const Series &argument);

bool is_even(std::string_view function);

/// An even function applied to the root of @p square, which must vanish at t = 0.
Series apply_to_root(std::string_view function, const Series &square);

/// The same series, starting at its first non-zero coefficient.
Series without_leading_zeros(Series a);

/// The same series, starting at t^0. Throws NoSeries if it has a pole.
Series as_taylor_series(const Series &a);

/// Set to zero each part of @p value that is only the rounding error of numbers like @p operand.
void drop_noise(BigComplex &value, const BigComplex &operand);

BigReal big_pi();
} // namespace infgmres::internal
