#include "solver/reduced_solution.h"

#include "algebra/maps.h"

namespace infgmres
{
Vector ReducedSolution::evaluate(Complex mu) const
{
  // Near a resonance, ranks that rounded y differently would hold parts of different vectors.
  const Basis &Z = basis();
  const Communicator communicator = communicator_of(Z.map());
  SmallVector y = communicator.is_root() ? coordinates(mu) : SmallVector();
  communicator.broadcast(y);
  return Z.combination(y);
}
} // namespace infgmres
