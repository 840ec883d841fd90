#include "solver/solutions/reduced_solution.h"

#include "algebra/vectors/maps.h"

namespace infgmres
{
SmallVector ReducedSolution::agreed_coordinates(const SweepPoint &point, std::size_t source) const
{
  // Near a resonance, ranks that rounded y differently would hold parts of different vectors.
  const Communicator communicator = communicator_of(basis().map());
  SmallVector y = communicator.is_root() ? coordinates(point, source) : SmallVector();
  communicator.broadcast(y);
  return y;
}

Vector ReducedSolution::evaluate(const SweepPoint &point, std::size_t source) const
{
  return basis().combination(agreed_coordinates(point, source));
}

std::vector<SmallVector> coordinates_at(const ReducedSolution &solution,
                                        const std::vector<SweepPoint> &points)
{
  const Communicator communicator = communicator_of(solution.basis().map());
  const auto [first, end] = even_share(static_cast<int>(points.size()), communicator);
  SmallVector packed;
  for (int k = first; k < end; ++k)
    for (const std::size_t source : solution.sources())
    {
      const SmallVector y = solution.coordinates(points[k], source);
      packed.insert(packed.end(), y.begin(), y.end());
    }
  packed = communicator.concatenate(packed);

  std::vector<SmallVector> ys;
  for (std::size_t k = 0; k < points.size() * solution.sources().size(); ++k)
    ys.emplace_back(packed.data() + k * solution.size(), packed.data() + (k + 1) * solution.size());
  return ys;
}
} // namespace infgmres
