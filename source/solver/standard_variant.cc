#include "solver/variant.h"

namespace infgmres
{
namespace
{
/// Each block is stored as it is.
class StandardVariant : public Variant
{
public:
  explicit StandardVariant(const System &system) : system(system) {}

  Vector apply_derivatives(const BlockBasis &Q) const override
  {
    Vector sum(system.rows());
    for (std::size_t j = 0; j < system.terms().size(); ++j)
      if (const std::optional<Vector> w = Q.contract(j))
        sum.add(1, multiply(system.terms()[j], *w));
    return sum;
  }

  void shift(BlockBasis &Q, Vector x) override { Q.shift(std::move(x)); }

private:
  const System &system;
};
} // namespace

std::unique_ptr<Variant> make_standard_variant(const System &system)
{
  return std::make_unique<StandardVariant>(system);
}
} // namespace infgmres
