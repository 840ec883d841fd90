#pragma once

#include "algebra/dense.h"
#include "algebra/swappable_basis.h"
#include "algebra/system.h"
#include "solver/reduced_solution.h"

namespace infgmres
{
/// An orthonormal basis Z, and the small split form Zᴴ A(mu) Z y = Zᴴ b(mu) of one source.
class Projection
{
public:
  Projection(const System &system, std::size_t source);

  SwappableBasis &basis() { return Z; }

  /// The number of columns that have been taken in.
  std::size_t size() const { return n_columns; }

  /// Take in the next column @p z of the basis, given its product with each term. Collective.
  void extend(const Vector &z, const std::vector<Vector> &products);

  /// Σ f_j Zᴴ A_j Z on the first @p size columns.
  DenseMatrix<Complex> matrix(const SmallVector &f, std::size_t size) const;

  /// The Galerkin solution on the first @p size columns. It is not finite if there is none.
  SmallVector solve(Complex mu, std::size_t size) const;

private:
  /// Entry (i, k) is at index m² + i if k = m, and at m² + m + 1 + k if i = m, where m = max(i, k).
  /// So growing appends, and a smaller matrix is a prefix.
  struct GrowingMatrix
  {
    void append(const SmallVector &column, const SmallVector &row);
    std::array<std::vector<double>, 2> parts;
    bool is_complex = false;
  };

  /// Uᵀ z and Vᵀ z for each column z.
  struct FactorProducts
  {
    std::vector<SmallVector> left;
    std::vector<SmallVector> right;
  };

  void extend_from_factors(std::size_t j, const Vector &z);

  const System &system;
  std::size_t source;
  SwappableBasis Z;
  std::size_t n_columns = 0;
  std::vector<GrowingMatrix> matrices;
  std::vector<FactorProducts> factor_products;
  std::vector<SmallVector> right_hand_sides;
};

/// The Galerkin solution on a projection.
class GalerkinSolution : public ReducedSolution
{
public:
  /// If no @p size is given, it follows the projection as that grows.
  explicit GalerkinSolution(std::shared_ptr<Projection> projection,
                            std::optional<std::size_t> size = {})
      : projection(std::move(projection)), fixed_size(size)
  {
  }

  const Basis &basis() const override { return *projection->basis().get(); }
  bool basis_is_orthonormal() const override { return true; }
  std::size_t size() const override { return fixed_size.value_or(projection->size()); }
  SmallVector coordinates(Complex mu) const override { return projection->solve(mu, size()); }
  const void *basis_identity() const override { return projection.get(); }

  void set_aside() const override
  {
    if (projection->basis().has_file())
      projection->basis().swap_out();
  }

  /// From now on, use only the first @p size columns.
  void limit_to(std::size_t size) { fixed_size = size; }

private:
  std::shared_ptr<Projection> projection;
  std::optional<std::size_t> fixed_size;
};
} // namespace infgmres
