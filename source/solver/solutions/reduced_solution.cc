#include "solver/solutions/reduced_solution.h"

#include "algebra/vectors/maps.h"

namespace infgmres
{
Vector ReducedSolution::evaluate(Complex mu, std::size_t source) const
{
  // Near a resonance, ranks that rounded y differently would hold parts of different vectors.
  const Basis &Z = basis();
  const Communicator communicator = communicator_of(Z.map());
  SmallVector y = communicator.is_root() ? coordinates(mu, source) : SmallVector();
  communicator.broadcast(y);
  return Z.combination(y);
}
} // namespace infgmres
