#include "algebra/fused_products.h"
#include "algebra/maps.h"
#include "algebra/sparse.h"
#include "solver/variant.h"

#include <map>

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
  TensorVariant(const System &system, unsigned int most_steps, std::shared_ptr<Basis> basis)
      : system(system),
        coordinate_map(root_map(std::min(static_cast<int>(basis->size() + most_steps) + 1,
                                         system.rows().NumGlobalElements()),
                                system.communicator())),
        Z(std::move(basis))
  {
    for (std::size_t j = 0; j < system.terms().size(); ++j)
      if (const SplitForm::Matrix &V = system.terms()[j].right_factor)
        factor_products.emplace(j, V->DomainMap());
  }

  /// The derivatives meet the small coordinates first, so Z is read once for all terms.
  Vector apply_derivatives(const BlockBasis &Q) const override
  {
    Vector sum(system.rows());
    std::vector<const SplitForm::Term *> terms;
    std::vector<SmallVector> contractions;
    for (std::size_t j = 0; j < system.terms().size(); ++j)
    {
      const SplitForm::Term &term = system.terms()[j];
      const std::optional<Vector> contraction = Q.contract(j);
      if (contraction && term.right_factor)
        sum.add(1, multiply(*term.matrix, factor_products.at(j).combination(gather(*contraction))));
      else if (contraction)
      {
        terms.push_back(&term);
        contractions.push_back(gather(*contraction));
      }
    }

    const std::vector<Vector> w = Z->combinations(contractions);
    std::vector<Product> products;
    for (std::size_t j = 0; j < terms.size(); ++j)
      products.push_back({terms[j]->matrix.get(), &w[j], &sum});
    add_products(products);
    return sum;
  }

  void shift(BlockBasis &Q, Vector x) override
  {
    Q.shift(Vector(coordinate_map, Z->absorb(std::move(x))));
    for (; !factor_products.empty() && n_multiplied < Z->size(); ++n_multiplied)
    {
      const Vector z = Z->column(n_multiplied);
      for (auto &[j, products] : factor_products)
        products.append(multiply_transposed(*system.terms()[j].right_factor, z));
    }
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
  /// V_jᵀ Z for each term that has factors.
  std::map<std::size_t, Basis> factor_products;
  std::size_t n_multiplied = 0;
  std::shared_ptr<std::vector<SmallVector>> first_coordinates =
      std::make_shared<std::vector<SmallVector>>();
};
} // namespace

std::unique_ptr<Variant> make_tensor_variant(const System &system, unsigned int most_steps,
                                             std::shared_ptr<Basis> Z)
{
  return std::make_unique<TensorVariant>(system, most_steps,
                                         Z ? std::move(Z) : std::make_shared<Basis>(system.rows()));
}
} // namespace infgmres
