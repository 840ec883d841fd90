// Analytic functions of truncated series, each from the differential equation that it obeys.

#include "formula/series.h"

#include <algorithm>
#include <map>
#include <stdexcept>

namespace infgmres::internal
{
namespace
{
// Every series in this namespace starts at t^0.

Series constant_like(const Series &a, const BigComplex &value)
{
  return Series::constant(value, a.end());
}

bool is_constant(const Series &a)
{
  return std::all_of(a.coefficients.begin() + 1, a.coefficients.end(),
                     [](const BigComplex &c) { return c.is_zero(); });
}

/// The constant term, ready to be handed to a function with a branch cut.
BigComplex leading(const Series &a)
{
  BigComplex value = a[0];
  if (!isfinite(value.real()) || !isfinite(value.imag()) || abs(value) > 1e300)
    throw NoSeries();
  drop_noise(value, a[0]);
  return value;
}

/// The coefficient of t^k in f, where f' = g a'. It takes those of g below t^k.
BigComplex integral_coefficient(const Series &g, const Series &a, int k)
{
  BigComplex sum = 0;
  for (int j = 1; j <= k; ++j)
    if (!a.coefficients[j].is_zero())
      sum += a.coefficients[j] * j * g.coefficients[k - j];
  return sum / k;
}

/// The f with f' = g a' and f(0) = @p value.
Series integral(const Series &g, const Series &a, BigComplex value)
{
  const Series slope = as_taylor_series(g);
  drop_noise(value, a[0]);
  Series f{0, {value}};
  for (int k = 1; k < std::min(a.end(), slope.end() + 1); ++k)
    f.coefficients.push_back(integral_coefficient(slope, a, k));
  return f;
}

Series exponential(const Series &a)
{
  Series f{0, {exp(leading(a))}};
  drop_noise(f.coefficients[0], BigComplex(f[0]));
  for (int k = 1; k < a.end(); ++k)
    f.coefficients.push_back(integral_coefficient(f, a, k));
  return f;
}

Series logarithm(const Series &a)
{
  if (a[0].is_zero())
    throw NoSeries();
  BigComplex value = log(leading(a));
  drop_noise(value, BigComplex(1));
  Series f = integral(constant_like(a, 1) / a, a, 0);
  f.coefficients[0] = value;
  return f;
}

struct SineAndCosine
{
  Series sine;
  Series cosine;
};

SineAndCosine sine_and_cosine(const Series &a, bool hyperbolic)
{
  const BigComplex z = leading(a);
  Series s{0, {hyperbolic ? sinh(z) : sin(z)}};
  Series c{0, {hyperbolic ? cosh(z) : cos(z)}};
  drop_noise(s.coefficients[0], z);
  drop_noise(c.coefficients[0], z);
  for (int k = 1; k < a.end(); ++k)
  {
    s.coefficients.push_back(integral_coefficient(c, a, k));
    c.coefficients.push_back(integral_coefficient(s, a, k) * (hyperbolic ? 1 : -1));
  }
  return {s, c};
}

Series tangent(const Series &a, bool hyperbolic)
{
  const auto [sine, cosine] = sine_and_cosine(a, hyperbolic);
  return sine / cosine;
}

/// The square root of @p a that starts with @p value.
Series root(const Series &a, const BigComplex &value)
{
  if (a[0].is_zero())
    throw NoSeries();
  Series f{0, {value}};
  for (int k = 1; k < a.end(); ++k)
  {
    BigComplex rest = a[k];
    for (int j = 1; j < k; ++j)
      rest -= f.coefficients[j] * f.coefficients[k - j];
    f.coefficients.push_back(rest / (2 * value));
  }
  return f;
}

/// constant + sign a²
Series quadratic(const Series &a, int constant, int sign)
{
  return constant_like(a, constant) + (sign > 0 ? a * a : -(a * a));
}

/// The inverse function with this @p value, whose derivative is 1 / @p denominator.
Series inverse(const Series &a, const BigComplex &value, const Series &denominator)
{
  if (denominator[0].is_zero())
    throw NoSeries();
  return integral(constant_like(a, 1) / denominator, a, value);
}

Series error_function(const Series &a)
{
  const BigComplex z = leading(a);
  if (abs(z) > 100 && !z.imag().is_zero())
    throw NoSeries();
  BigComplex value = 0;
  if (z.imag().is_zero())
    value = erf(z.real());
  else
  {
    // Maclaurin's series. It cancels badly for large z, which raises the working precision.
    BigComplex term = 2 * z / sqrt(big_pi());
    for (int n = 0; value + term != value; ++n)
    {
      value += term / (2 * n + 1);
      term *= -z * z / (n + 1);
    }
  }
  return integral(constant_like(a, BigComplex(2 / sqrt(big_pi()))) * exponential(-(a * a)), a,
                  value);
}

using A = const Series &;
const std::map<std::string_view, Series (*)(A)> functions{
    {"exp", exponential},
    {"log", logarithm},
    {"sqrt", [](A a) { return root(a, sqrt(leading(a))); }},
    {"sin", [](A a) { return sine_and_cosine(a, false).sine; }},
    {"cos", [](A a) { return sine_and_cosine(a, false).cosine; }},
    {"sinh", [](A a) { return sine_and_cosine(a, true).sine; }},
    {"cosh", [](A a) { return sine_and_cosine(a, true).cosine; }},
    {"tan", [](A a) { return tangent(a, false); }},
    {"tanh", [](A a) { return tangent(a, true); }},
    {"sinc",
     [](A a)
     {
       return a[0].is_zero() && is_constant(a) ? constant_like(a, 1)
                                               : sine_and_cosine(a, false).sine / a;
     }},
    {"asin",
     [](A a)
     {
       const BigComplex w = asin(leading(a));
       return inverse(a, w, root(quadratic(a, 1, -1), cos(w)));
     }},
    {"acos",
     [](A a)
     {
       const BigComplex w = acos(leading(a));
       return inverse(a, w, root(quadratic(a, 1, -1), -sin(w)));
     }},
    {"asinh",
     [](A a)
     {
       const BigComplex w = asinh(leading(a));
       return inverse(a, w, root(quadratic(a, 1, 1), cosh(w)));
     }},
    {"acosh",
     [](A a)
     {
       const BigComplex w = acosh(leading(a));
       return inverse(a, w, root(quadratic(a, -1, 1), sinh(w)));
     }},
    {"atan", [](A a) { return inverse(a, atan(leading(a)), quadratic(a, 1, 1)); }},
    {"atanh", [](A a) { return inverse(a, atanh(leading(a)), quadratic(a, 1, -1)); }},
    {"erf", error_function},
    {"erfc", [](A a) { return constant_like(a, 1) + -error_function(a); }}};
} // namespace

Series apply_to_series(std::string_view function, const Series &argument)
{
  return functions.at(function)(as_taylor_series(argument));
}

bool is_even(std::string_view function)
{
  return function == "cos" || function == "cosh" || function == "sinc";
}

Series apply_to_root(std::string_view function, const Series &square)
{
  const Series s = as_taylor_series(square);
  if (!s[0].is_zero())
    throw NoSeries();
  // Horner's rule on Σ (∓s)ᵏ/(2k)!, or on Σ (-s)ᵏ/(2k + 1)! for sinc.
  Series sum = constant_like(s, 1);
  for (int k = s.end(); k > 0; --k)
  {
    const int n = 2 * k + (function == "sinc" ? 1 : 0);
    sum = constant_like(s, 1) +
          constant_like(s, BigComplex(function == "cosh" ? 1 : -1) / (n * (n - 1))) * s * sum;
  }
  return sum;
}

Series power(const Series &base, const Series &exponent)
{
  return apply_to_series("exp", exponent * apply_to_series("log", base));
}
} // namespace infgmres::internal
