#include "formula/functions.h"

#include "formula/bessel.h"

#include <algorithm>
#include <limits>

namespace infgmres::internal
{
namespace
{
constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();

/// A point on a branch cut belongs to its upper or right side, whatever the sign of its zeros.
Complex without_signed_zeros(Complex z)
{
  return {z.real() + 0.0, z.imag() + 0.0};
}

/// Apply @p f in real arithmetic, which is much faster, wherever that gives a value.
template <typename Generic>
Complex real_if_possible(Complex z, const Generic &f)
{
  if (z.imag() == 0)
    if (const double value = f(z.real()); !std::isnan(value))
      return value;
  return f(without_signed_zeros(z));
}

/// Apply @p f, which has no meaning for complex numbers.
template <typename Real>
Complex real_only(Complex a, Complex b, const Real &f)
{
  const bool defined =
      a.imag() == 0 && b.imag() == 0 && !std::isnan(a.real()) && !std::isnan(b.real());
  return defined ? static_cast<double>(f(a.real(), b.real())) : not_a_number;
}
} // namespace

#define ANALYTIC(name, expression)                                                                 \
  Function                                                                                         \
  {                                                                                                \
    name, 1, true, [](Complex argument, Complex) {                                                 \
      return real_if_possible(argument, [](auto z) { return expression; });                        \
    }                                                                                              \
  }

#define REAL(name, n_arguments, is_analytic, expression)                                           \
  Function                                                                                         \
  {                                                                                                \
    name, n_arguments, is_analytic,                                                                \
        [](Complex first, Complex second)                                                          \
    {                                                                                              \
      return real_only(first, second,                                                              \
                       [](double a, [[maybe_unused]] double b) { return expression; });            \
    }                                                                                              \
  }

#define BESSEL(name)                                                                               \
  Function                                                                                         \
  {                                                                                                \
    name, 2, true, [](Complex order, Complex z) { return bessel(name, order, z); }                 \
  }

const std::vector<Function> &all_functions()
{
  static const std::vector<Function> functions{
      ANALYTIC("sin", std::sin(z)),
      ANALYTIC("cos", std::cos(z)),
      ANALYTIC("tan", std::tan(z)),
      ANALYTIC("sinh", std::sinh(z)),
      ANALYTIC("cosh", std::cosh(z)),
      ANALYTIC("tanh", std::tanh(z)),
      ANALYTIC("asin", std::asin(z)),
      ANALYTIC("acos", std::acos(z)),
      ANALYTIC("atan", std::atan(z)),
      ANALYTIC("asinh", std::asinh(z)),
      ANALYTIC("acosh", std::acosh(z)),
      ANALYTIC("atanh", std::atanh(z)),
      ANALYTIC("exp", std::exp(z)),
      ANALYTIC("log", std::log(z)),
      ANALYTIC("sqrt", std::sqrt(z)),
      ANALYTIC("sinc", z == 0.0 ? 1.0 : std::sin(z) / z),
      BESSEL("besselj"),
      BESSEL("bessely"),
      BESSEL("hankel1"),
      BESSEL("hankel2"),
      // For complex mu these two fall to the series arithmetic.
      REAL("erf", 1, true, std::erf(a)),
      REAL("erfc", 1, true, std::erfc(a)),
      {"abs", 1, false, [](Complex z, Complex) { return Complex(std::abs(z)); }},
      REAL("sign", 1, false, (a > 0) - (a < 0)),
      REAL("floor", 1, false, std::floor(a)),
      REAL("ceil", 1, false, std::ceil(a)),
      REAL("rint", 1, false, std::floor(a + 0.5)),
      REAL("int", 1, false, std::round(a)),
      REAL("atan2", 2, false, std::atan2(a + 0.0, b + 0.0)),
      REAL("min", 2, false, std::min(a, b)),
      REAL("max", 2, false, std::max(a, b)),
      REAL("<", 2, false, a < b),
      REAL(">", 2, false, a > b),
      REAL("<=", 2, false, a <= b),
      REAL(">=", 2, false, a >= b),
      REAL("==", 2, false, a == b),
      REAL("!=", 2, false, a != b),
      REAL("&&", 2, false, a != 0 && b != 0),
      REAL("||", 2, false, a != 0 || b != 0)};
  return functions;
}

const Function *find_function(std::string_view name)
{
  for (const Function &function : all_functions())
    if (function.name == name)
      return &function;
  return nullptr;
}

std::optional<int> whole_number(Complex value)
{
  if (value.imag() != 0 || value.real() != std::floor(value.real()) || std::abs(value.real()) > 1e6)
    return std::nullopt;
  return static_cast<int>(value.real());
}

Complex power(Complex base, Complex exponent)
{
  if (const std::optional<int> whole = whole_number(exponent))
  {
    Complex result = 1;
    for (int n = std::abs(*whole); n > 0; n /= 2, base *= base)
      if (n % 2 == 1)
        result *= base;
    return *whole < 0 ? 1.0 / result : result;
  }
  if (base.imag() == 0 && exponent.imag() == 0 && base.real() >= 0)
    return std::pow(base.real(), exponent.real());
  if (base == 0.0)
    return exponent.real() > 0 ? 0 : not_a_number;
  if (exponent == 0.5)
    return std::sqrt(without_signed_zeros(base));
  return std::exp(exponent * std::log(without_signed_zeros(base)));
}
} // namespace infgmres::internal
