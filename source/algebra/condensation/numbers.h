#pragma once

#include <complex>

// Fronts and factors are made of real or complex numbers, in single or double precision.
namespace infgmres
{
template <typename Number>
using RealOf = decltype(std::real(Number()));

template <typename Number>
constexpr int parts_of = sizeof(Number) / sizeof(RealOf<Number>);

/// The same kind of number in double precision.
template <typename Number>
using Wide = std::conditional_t<parts_of<Number> == 1, double, std::complex<double>>;

/// |Re z| + |Im z|, by which BLAS too compares numbers.
template <typename Number>
double rough_size(Number z)
{
  if constexpr (parts_of<Number> == 1)
    return std::abs(z);
  else
    return std::abs(z.real()) + std::abs(z.imag());
}
} // namespace infgmres
