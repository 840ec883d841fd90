#pragma once

#include <infgmres/formula/formula.h>

namespace infgmres
{
/// One product f(mu) c(x) of a separated formula.
struct SeparatedTerm
{
  Formula of_mu;
  Formula of_position;
};

/**
 * Write c(x, mu) as Σ f_j(mu) c_j(x), by expanding sums, products, whole powers and the branches of
 * `if`. Terms with the same f_j are merged, and so are terms whose c_j differ by a constant.
 *
 * Throws an InputError that quotes the part of @p formula that does not separate.
 */
std::vector<SeparatedTerm> separate(const Formula &formula);
} // namespace infgmres
