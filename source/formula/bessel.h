#pragma once

#include "formula/series.h"

#include <complex>

// Bessel functions of a real order and a complex argument. The values come from Arb.
namespace infgmres::internal
{
/// @p function is besselj, bessely, hankel1 or hankel2. The value is NaN where there is none.
std::complex<double> bessel(std::string_view function, std::complex<double> order,
                            std::complex<double> z);

/// The same, applied to a series.
Series bessel(std::string_view function, const BigComplex &order, const Series &argument);
} // namespace infgmres::internal
