#pragma once

#include "algebra/matrices/dense.h"
#include "algebra/vectors/sketch.h"
#include "solver/problem/residual_norm.h"

namespace infgmres
{
/// The values of all functions at one mu.
struct Coefficients
{
  SmallVector f;
  /// For each of the sources at hand.
  std::vector<SmallVector> h;
};

/**
 * The residual of x = Z y in one norm, with no O(n) work for a value. From the sketches S W A_j Z,
 * it is ‖Σ f_j (S W A_j Z) y - Σ h_j S W b_j‖.
 *
 * Values come in batches. A matrix of coordinates has a column for each source of each value.
 */
class ResidualSketches
{
public:
  /// @p unit_sizes bounds the entries of a vector Z y with ‖y‖ = 1.
  ResidualSketches(const System &system, const std::vector<std::size_t> &sources,
                   std::shared_ptr<const ResidualNorm> norm, const Weights &unit_sizes);

  std::size_t n_rows() const { return fine.terms.front().n_rows(); }

  /// Take in the next columns of Z, given the @p products of each with the terms. Collective.
  void append(const std::vector<std::vector<Vector>> &products);

  /// Take in the next @p columns for rounding levels. Until then, they are upper bounds.
  void append_for_rounding(const std::vector<Vector> &columns);

  /// The same for the basis Z @p W. It cannot grow.
  ResidualSketches restricted_to(const SmallMatrix &W) const;

  /// ‖W b‖, exactly, for the source in this @p place.
  double load_size(std::size_t place, const SmallVector &h) const;

  /// S W A x, with the rough S.
  SmallMatrix products(const std::vector<Coefficients> &batch, const SmallMatrix &Y) const
  {
    return rough.products(batch, Y);
  }

  /// S W (A x - b)
  SmallMatrix differences(const std::vector<Coefficients> &batch, const SmallMatrix &Y) const
  {
    return fine.differences(batch, Y);
  }

  /// @p lengths has the length of each x in the inner product of the basis. A rough sketch with an
  /// eighth of the rows serves unless a residual is near the @p tolerance or its rounding level.
  std::vector<Residual> residuals(const std::vector<Coefficients> &batch, const SmallMatrix &Y,
                                  const std::vector<double> &lengths, double tolerance) const;

  /// ‖W A v‖ / Σ |f_j| ‖W A_j v‖ for v = Z y.
  double null_vector_residual(const SmallVector &f, const SmallVector &y) const;

private:
  /// For one S: S W A_j Z for each term, and S W b_j for each source.
  struct Images
  {
    SmallMatrix products(const std::vector<Coefficients> &batch, const SmallMatrix &Y) const;
    SmallMatrix differences(const std::vector<Coefficients> &batch, const SmallMatrix &Y) const;

    std::vector<SmallMatrix> terms;
    std::vector<SmallMatrix> loads;
  };

  /// The sketches of the @p vectors, side by side.
  SmallMatrix sketches_of(const std::vector<const Vector *> &vectors) const;

  std::shared_ptr<const ResidualNorm> norm;
  std::shared_ptr<const Sketch> sketch;
  /// Makes a rough sketch of a fine one.
  std::shared_ptr<const DenseMatrix<double>> folding;
  Images fine;
  Images rough;

  /// For each source, the coordinates of the W b_j in an orthonormal basis.
  std::vector<SmallMatrix> load_coordinates;

  /// For each term, the rough S N_j Z, and the bound on ‖N_j x‖ for a unit vector.
  std::vector<SmallMatrix> rounding_sketches;
  std::vector<double> rounding_bounds;
};
} // namespace infgmres
