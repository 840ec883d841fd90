#include "algebra/vectors/sketched_basis.h"

#include <algorithm>

namespace infgmres
{
SmallVector SketchedBasis::split(const Vector &v) const
{
  Vector rest = sketch(v);
  SmallVector h(Q.size());
  for (int pass = 0; pass < 2; ++pass)
  {
    SmallVector products = Q.local_products(rest);
    std::transform(h.begin(), h.end(), products.begin(), h.begin(), std::plus<>());
    std::transform(products.begin(), products.end(), products.begin(), std::negate<>());
    Q.add_combination(products, rest);
  }

  // A column that added nothing to Q has no share in y.
  SmallVector y(size());
  for (std::size_t k = size(); k-- > 0;)
    if (R[k].size() > (k > 0 ? R[k - 1].size() : 0))
    {
      y[k] = h[R[k].size() - 1] / R[k].back();
      for (std::size_t i = 0; i < R[k].size(); ++i)
        h[i] -= R[k][i] * y[k];
    }
  y.emplace_back(rest.norm());
  return y;
}
} // namespace infgmres
