#include "solver/krylov_solution.h"

namespace infgmres
{
SmallVector KrylovSolution::coordinates(Complex mu) const
{
  SmallVector y = H.least_squares(point.variable(mu));
  const Complex scale = start_length * factor(mu);
  for (Complex &entry : y)
    entry *= scale;
  return first_block(y);
}

SmallVector KrylovSolution::first_block(const SmallVector &y) const
{
  if (!first_blocks.coordinates)
    return y;

  SmallVector result(basis().size());
  for (std::size_t k = 0; k < y.size(); ++k)
  {
    const SmallVector &block = (*first_blocks.coordinates)[k];
    for (std::size_t i = 0; i < block.size(); ++i)
      result[i] += block[i] * y[k];
  }
  return result;
}
} // namespace infgmres
