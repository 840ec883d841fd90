#pragma once

#include <infgmres/base/errors.h>
#include <infgmres/formula/formula.h>

namespace infgmres
{
class NotSeparable : public InputError
{
public:
  using InputError::InputError;
};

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
 * Throws NotSeparable, which quotes the part of @p formula that does not separate.
 */
std::vector<SeparatedTerm> separate(const Formula &formula);

/// One product g(x, n) c(x, mu) of a formula with normals.
struct NormalTerm
{
  Formula of_normal;
  Formula rest;
};

/// Take the normals out of @p formula. Throws an InputError if one is inside a function of mu.
std::vector<NormalTerm> separate_normals(const Formula &formula);

/// The function mu ↦ c(@p position, mu).
Formula at_position(const Formula &formula, const Position &position);
} // namespace infgmres
