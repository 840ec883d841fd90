#pragma once

#include "algebra/inverses/factorization.h"

namespace infgmres
{
/**
 * Diagonal matrices R and C, of powers of two, for which the rows and columns of R A(mu) C are of
 * one size. R weighs the equations, and C holds the natural size of each unknown. Each is null
 * where it is so nearly a multiple of I that it would change nothing.
 */
struct Scaling
{
  Weights rows;
  Weights columns;
  /// Whether it comes from level().
  bool is_levelled = false;

  /// Whether the sizes of the equations are too far apart for one physics, as with a penalty.
  bool has_extreme_rows() const;

  /// ‖C⁻¹ x‖
  double norm_of(Vector x) const;

  /// Whether several @p solutions can share it. If the entries of one do not have about the sizes
  /// C, its small ones are lost beside those of the others. Collective.
  bool can_be_shared_by(const std::vector<Vector> &solutions) const;

  /// C⁻², the weights of the inner product in which all unknowns count alike.
  Weights inner_product() const;
};

/// Equilibrate Σ @p magnitudes[j] |A_j|. Collective.
Scaling equilibrate(const System &system, const std::vector<double> &magnitudes);

/**
 * The matrix T that turns a trial vector of a Galerkin projection into its test vector, or null for
 * I. It is R P C⁻¹, where P pairs each equation with its own unknown: that of its number, unless
 * the equations are shuffled. Collective.
 */
SplitForm::Matrix test_matrix(const Scaling &scaling, const System &system,
                              const std::vector<double> &magnitudes);

/// Solutions of Σ f_j A_j x = b, for the loads b.
struct Samples
{
  const SmallVector &f;
  const std::vector<Vector> &loads;
  const std::vector<Vector> &solutions;
  /// Those of that matrix, if they are at hand.
  Factorization *factors = nullptr;
};

/**
 * Where two parts of a system are barely coupled, as a penalized unknown is to the rest, the matrix
 * cannot tell how their scales relate. The solutions can: C⁻¹ x then falls into groups of entries
 * with decades between them. In that case, or if the unknowns have very different units, each gets
 * the size that it has in the solutions, which does not depend on how the system was scaled. Where
 * some of those sizes are only rounding errors, the larger groups are scaled down instead.
 *
 * Returns nothing if @p scaling can stay. Collective.
 */
std::optional<Scaling> level(const Scaling &scaling, const System &system,
                             const std::vector<double> &magnitudes, const Samples &samples);
} // namespace infgmres
