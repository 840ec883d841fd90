#pragma once

#include <infgmres/formula/formula.h>

#include <string_view>

namespace infgmres::internal
{
/// A function or comparison of the formula language. Unary functions ignore their second argument.
struct Function
{
  std::string_view name;
  unsigned int n_arguments;
  /// Only analytic functions may be applied to mu.
  bool is_analytic;
  Complex (*evaluate)(Complex, Complex);

  /// These have an order before their argument.
  bool is_bessel() const { return is_analytic && n_arguments == 2; }
};

const std::vector<Function> &all_functions();

/// The function called @p name, or a null pointer.
const Function *find_function(std::string_view name);

/// The principal value of base^exponent. Whole exponents are multiplied out.
Complex power(Complex base, Complex exponent);

/// @p value as an int, if it is a whole number of moderate size.
std::optional<int> whole_number(Complex value);

inline bool is_finite(Complex z)
{
  return std::isfinite(z.real()) && std::isfinite(z.imag());
}
} // namespace infgmres::internal
