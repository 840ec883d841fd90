#include "algebra/matrices/fused_products.h"
#include "algebra/matrices/sparse.h"
#include "algebra/vectors/maps.h"
#include "solver/krylov/variant.h"

#include <map>

namespace infgmres
{
namespace
{
/**
 * Section 3.3.2 of the paper. All blocks of all vectors lie in the span of one orthonormal basis Z,
 * which gains at most one column for each vector. A block is stored as its coordinates in Z, on
 * rank 0; together they are the tensor.
 */
class TensorVariant : public Variant
{
public:
  TensorVariant(const System &system, std::size_t most_vectors, std::shared_ptr<Basis> basis)
      : system(system),
        coordinate_map(root_map(
            std::min(static_cast<int>(basis->size() + basis->columns_per_vector() * most_vectors),
                     system.rows().NumGlobalElements()),
            system.communicator())),
        Z(std::move(basis))
  {
    for (std::size_t j = 0; j < system.terms().size(); ++j)
      if (const SplitForm::Matrix &V = system.terms()[j].right_factor)
        factor_products.emplace(j, V->DomainMap());
  }

  /// The derivatives meet the small coordinates first, so Z is read once for all terms.
  std::vector<Vector> apply_derivatives(const CompanionBasis &Q) const override
  {
    std::vector<Vector> sums(Q.newest().size(), Vector(system.rows()));
    std::vector<Product> products;
    std::vector<SmallVector> contractions;
    for (std::size_t k = 0; k < sums.size(); ++k)
      for (std::size_t j = 0; j < system.terms().size(); ++j)
        if (factor_products.count(j) == 0)
          if (const std::optional<Vector> contraction = Q.contract(Q.newest()[k], j))
          {
            products.push_back({system.terms()[j].matrix.get(), nullptr, &sums[k]});
            contractions.push_back(gather(*contraction));
          }
    const std::vector<Vector> w = Z->combinations(contractions);
    for (std::size_t k = 0; k < products.size(); ++k)
      products[k].x = &w[k];
    add_products(products);

    // Only that reading has completed the last column of Z.
    for (auto &[j, V_Z] : factor_products)
    {
      const SplitForm::Term &term = system.terms()[j];
      while (V_Z.size() < Z->size())
        V_Z.append(multiply_transposed(*term.right_factor, Z->column(V_Z.size())));
      for (std::size_t k = 0; k < sums.size(); ++k)
        if (const std::optional<Vector> contraction = Q.contract(Q.newest()[k], j))
          sums[k].add(1, multiply(*term.matrix, V_Z.combination(gather(*contraction))));
    }
    return sums;
  }

  std::vector<Vector> store(std::vector<Vector> vectors) override
  {
    std::vector<Vector> stored;
    for (const SmallVector &coordinates : Z->absorb(std::move(vectors)))
      stored.emplace_back(coordinate_map, coordinates);
    return stored;
  }

  double length_of(const Vector &x) const override { return Z->length_of(x); }

  FirstBlocks first_blocks(const CompanionBasis &Q) override
  {
    for (const Blocks &q : Q.newest())
      first_coordinates->push_back(gather(q.front()));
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
  /// V_jᵀ Z for each term that has factors.
  mutable std::map<std::size_t, Basis> factor_products;
  std::shared_ptr<std::vector<SmallVector>> first_coordinates =
      std::make_shared<std::vector<SmallVector>>();
};
} // namespace

std::unique_ptr<Variant> make_tensor_variant(const System &system, std::size_t most_vectors,
                                             std::shared_ptr<Basis> Z)
{
  return std::make_unique<TensorVariant>(system, most_vectors,
                                         Z ? std::move(Z) : std::make_shared<Basis>(system.rows()));
}
} // namespace infgmres
