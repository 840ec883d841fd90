#include "algebra/maps.h"
#include "solver/variant.h"

namespace infgmres
{
namespace
{
/**
 * All blocks of all vectors lie in the span of one orthonormal basis Z, which gains at most one
 * column a step. A block is stored as its coordinates in Z, on rank 0; together they are the
 * tensor.
 */
class TensorVariant : public Variant
{
public:
  TensorVariant(const System &system, unsigned int most_steps)
      : system(system),
        coordinate_map(
            root_map(std::min(static_cast<int>(most_steps) + 1, system.rows().NumGlobalElements()),
                     system.communicator())),
        Z(std::make_shared<Basis>(system.rows()))
  {
  }

  /// The derivatives meet the small coordinates first, so Z is read once for all terms.
  Vector apply_derivatives(const BlockBasis &Q) const override
  {
    std::vector<const SplitForm::Term *> terms;
    std::vector<SmallVector> contractions;
    for (std::size_t j = 0; j < system.terms().size(); ++j)
      if (const std::optional<Vector> contraction = Q.contract(j))
      {
        terms.push_back(&system.terms()[j]);
        contractions.push_back(gather(*contraction));
      }

    const std::vector<Vector> w = Z->combinations(contractions);
    Vector sum(system.rows());
    for (std::size_t j = 0; j < terms.size(); ++j)
      sum.add(1, multiply(*terms[j], w[j]));
    return sum;
  }

  void shift(BlockBasis &Q, Vector x) override
  {
    Q.shift(Vector(coordinate_map, Z->absorb(std::move(x))));
  }

  FirstBlocks first_blocks(const BlockBasis &Q) override
  {
    first_coordinates->push_back(gather(Q.block(0)));
    return {Z, first_coordinates};
  }

  std::size_t local_memory() const override { return Z->local_memory(); }

private:
  SmallVector gather(const Vector &coordinates) const
  {
    SmallVector result = coordinates.gather();
    result.resize(Z->size());
    return result;
  }

  const System &system;
  Epetra_Map coordinate_map;
  std::shared_ptr<Basis> Z;
  std::shared_ptr<std::vector<SmallVector>> first_coordinates =
      std::make_shared<std::vector<SmallVector>>();
};
} // namespace

std::unique_ptr<Variant> make_tensor_variant(const System &system, unsigned int most_steps)
{
  return std::make_unique<TensorVariant>(system, most_steps);
}
} // namespace infgmres
