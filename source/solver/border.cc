#include "solver/border.h"

#include "algebra/hash.h"
#include "algebra/maps.h"

namespace infgmres
{
Border::Border(const System &system, std::size_t source, const ExpansionPoint &point,
               Factorization &factorization)
    : system(system), source(source), one_entry(root_map(1, system.communicator())),
      Q(Expansion(functions_of(system.sources()[source]), point))
{
  // b itself may vanish at the center. Uneven weights keep its terms from cancelling.
  SmallVector typical;
  for (std::size_t j = 0; j < system.sources()[source].size(); ++j)
    typical.emplace_back(Q.expansion().magnitude(j) * (0.5 + random_fraction(j)));
  const double size = factorization.solve(system.right_hand_side(source, typical)).norm();
  if (std::isnormal(size))
    theta = size;
  Q.shift(Vector(one_entry, SmallVector{theta}));
}

Vector Border::apply_derivatives() const
{
  SmallVector h(system.sources()[source].size());
  for (std::size_t j = 0; j < h.size(); ++j)
    if (const std::optional<Vector> contraction = Q.contract(j))
      h[j] = contraction->gather()[0] / theta;
  return system.right_hand_side(source, h);
}
} // namespace infgmres
