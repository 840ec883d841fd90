#pragma once

#include <infgmres/formula/formula.h>

namespace infgmres::internal
{
using TaylorSeries = std::vector<std::complex<long double>>;

/// Formula::taylor_coefficients() of each, with the parts that they share expanded once. The list
/// ends before the first formula that has no series.
std::vector<TaylorSeries> taylor_coefficients(const std::vector<Formula> &formulas, Complex center,
                                              double scale, unsigned int order);
} // namespace infgmres::internal
