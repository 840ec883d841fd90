#pragma once

#include "algebra/vectors/swappable_basis.h"
#include "solver/solutions/reduced_solution.h"
#include "solver/sweep_problem.h"

namespace infgmres
{
/**
 * A basis Z, and the small split form (T Z)ᴴ A(mu) Z y = (T Z)ᴴ b(mu) of some sources. With the
 * test_matrix() T of a scaling, that is the Galerkin projection of the scaled system.
 */
class Projection
{
public:
  /// Unless @p is_scaled, T = I and Z is orthonormal, whatever the @p scaling.
  Projection(const SweepProblem &problem, std::vector<std::size_t> sources, Scaling scaling,
             bool is_scaled = true);

  const std::vector<std::size_t> &sources() const { return own_sources; }
  const Scaling &scaling() const { return own_scaling; }
  SwappableBasis &basis() { return Z; }

  /// Let the basis, which must be empty, grow by Basis::absorb_by_sketch().
  void grow_by_sketch();
  bool is_orthonormal() const { return !is_sketched; }

  /// The number of columns that have been taken in.
  std::size_t size() const { return n_columns; }

  /**
   * Take in the next @p columns of the basis, given their products with each term. Returns Zᴴ v for
   * each of the @p extra vectors, from the same reading of Z. Collective.
   */
  std::vector<SmallVector> extend(const std::vector<Vector> &columns,
                                  const std::vector<std::vector<Vector>> &products,
                                  const std::vector<const Vector *> &extra);

  /// Σ f_j (T Z)ᴴ A_j Z on the first @p size columns.
  SmallMatrix matrix(const SmallVector &f, std::size_t size) const;

  /// The Galerkin solutions on the first @p size columns. They are not finite if there are none.
  Trial solve(Complex mu, std::size_t size, const std::vector<double> &load_sizes,
              bool with_earlier) const;

private:
  /// Entry (i, k) is at index m² + i if k = m, and at m² + m + 1 + k if i = m, where m = max(i, k).
  /// So growing appends, and a smaller matrix is a prefix.
  struct GrowingMatrix
  {
    /// The last column has @p size entries, and the row one less.
    void append(std::size_t size, const SmallVector &column, const SmallVector &conjugate_row);
    std::array<std::vector<double>, 2> parts;
    bool is_complex = false;
  };

  /// Uᵀ T z and Vᵀ z for each column z.
  struct FactorProducts
  {
    std::vector<SmallVector> left;
    std::vector<SmallVector> right;
  };

  void extend_from_factors(std::size_t j, const Vector &z, const Vector &test);
  void extend_right_hand_sides(const Vector &test);

  /// A column for each source, and one for the noise.
  SmallMatrix right_hand_sides(Complex mu, std::size_t size) const;

  const System &system;
  std::vector<std::size_t> own_sources;
  Scaling own_scaling;
  /// Null for I.
  SplitForm::Matrix T;
  /// A random right-hand side, of length 1 after scaling.
  Vector noise;
  SwappableBasis Z;
  bool is_sketched = false;
  std::size_t n_columns = 0;
  std::vector<GrowingMatrix> matrices;
  std::vector<FactorProducts> factor_products;
  /// For each column z, (T z)ᴴ b_j for the terms of one source after the other, and then the same
  /// for the noise.
  std::vector<SmallVector> loads;
};

/// The Galerkin solution on a projection.
class GalerkinSolution : public ReducedSolution
{
public:
  /// If no @p size is given, it follows the projection as that grows.
  explicit GalerkinSolution(const std::shared_ptr<Projection> &projection,
                            std::optional<std::size_t> size = {})
      : ReducedSolution(projection->sources(), projection->scaling()), projection(projection),
        fixed_size(size)
  {
  }

  const Basis &basis() const override { return *projection->basis().get(); }
  bool basis_is_orthonormal() const override { return projection->is_orthonormal(); }
  std::size_t size() const override { return fixed_size.value_or(projection->size()); }
  SmallVector coordinates(Complex mu, std::size_t source) const override;
  const void *basis_identity() const override { return projection.get(); }

  Trial trial(Complex mu, const std::vector<double> &load_sizes, bool with_earlier) const override
  {
    return projection->solve(mu, size(), load_sizes, with_earlier);
  }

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

  /// The sources of one value are asked for one after the other.
  struct Solved
  {
    Complex mu;
    std::size_t size;
    SmallMatrix coordinates;
  };
  mutable std::optional<Solved> latest;
};
} // namespace infgmres
