#include "algebra/inverses/factorization.h"

#include "base/stopwatch.h"

namespace infgmres
{
Factorization::Factorization(const System &system, std::optional<double> inner_tolerance)
{
  const ScopedTimer timer(work_done.factorization_seconds);
  inverse = inner_tolerance ? make_iterative_inverse(system, *inner_tolerance)
                            : make_direct_inverse(system);
}

bool Factorization::factorize(const SmallVector &f)
{
  const ScopedTimer timer(work_done.factorization_seconds);
  if (latest && latest->first == f)
    return latest->second;
  latest.emplace(f, false);
  if (!is_finite(f))
    return false;
  ++work_done.factorizations;
  return latest->second = inverse->prepare(f);
}

Vector Factorization::solve(Vector b)
{
  std::vector<Vector> one;
  one.push_back(std::move(b));
  return std::move(solve(std::move(one)).front());
}

std::vector<Vector> Factorization::solve(std::vector<Vector> right_hand_sides)
{
  const ScopedTimer timer(work_done.solve_seconds);
  work_done.solves += right_hand_sides.size();
  if (right_hand_sides.empty())
    return right_hand_sides;
  inverse->solve(right_hand_sides);
  work_done.solve_bytes += inverse->counts().bytes_read();
  return right_hand_sides;
}
} // namespace infgmres
