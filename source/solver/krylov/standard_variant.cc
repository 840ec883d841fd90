#include "solver/krylov/variant.h"

namespace infgmres
{
namespace
{
/// Algorithm 1 of the paper as it stands: each block is stored as it is.
class StandardVariant : public Variant
{
public:
  explicit StandardVariant(const System &system) : system(system) {}

  std::vector<Vector> apply_derivatives(const CompanionBasis &Q) const override
  {
    std::vector<Vector> sums;
    for (const Blocks &q : Q.newest())
    {
      Vector &sum = sums.emplace_back(system.rows());
      for (std::size_t j = 0; j < system.terms().size(); ++j)
        if (const std::optional<Vector> w = Q.contract(q, j))
          sum.add(1, multiply(system.terms()[j], *w));
    }
    return sums;
  }

private:
  const System &system;
};
} // namespace

std::unique_ptr<Variant> make_standard_variant(const System &system)
{
  return std::make_unique<StandardVariant>(system);
}
} // namespace infgmres
