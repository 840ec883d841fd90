#pragma once

#include "algebra/vectors/vector.h"

#include <cmath>

namespace infgmres
{
/// v = Q coefficients + remainder q, with a unit vector q that is orthogonal to Q.
struct Orthogonalization
{
  SmallVector coefficients;
  /// Zero if v lies in the span of Q.
  double remainder = 0;
};

/**
 * Classical Gram-Schmidt, with one reduction a pass. A second pass follows unless the first
 * changed next to nothing, and a third if the second cancelled much of what the first had left.
 *
 * @p products returns Qᴴ v followed by ‖v‖², and @p add(y) adds Q y to v.
 */
template <typename Products, typename Add>
Orthogonalization gram_schmidt(const Products &products, const Add &add)
{
  Orthogonalization result;
  for (int pass = 1; pass <= 3; ++pass)
  {
    SmallVector h = products();
    const double square_before = h.back().real();
    h.pop_back();
    result.coefficients.resize(h.size());
    for (std::size_t k = 0; k < h.size(); ++k)
    {
      result.coefficients[k] += h[k];
      h[k] = -h[k];
    }
    add(h);

    const double square_after = square_before - std::pow(norm(h), 2);
    if (pass == 1 ? square_after > 0.99 * square_before : !(square_after < 0.5 * square_before))
    {
      result.remainder = std::sqrt(square_after);
      break;
    }
  }
  return result;
}
} // namespace infgmres
