#pragma once

#include <infgmres/algebra/split_form.h>

namespace infgmres
{
/**
 * The same A(mu) in fewer terms. Sparse terms whose functions are multiples of one f become a
 * single one, or two with f and i f. Functions are compared at all of the @p points, and at some
 * far from them. A complex multiple of a real matrix becomes that matrix with a complex function.
 * A matrix that stores mostly zeros loses them. Collective.
 */
SplitForm with_merged_terms(const SplitForm &form, const std::vector<SweepPoint> &points);
} // namespace infgmres
