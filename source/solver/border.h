#pragma once

#include "algebra/factorization.h"
#include "solver/block_basis.h"

namespace infgmres
{
/**
 * Makes a right-hand side that depends on mu constant, by one more unknown ξ:
 *
 *     [A(mu), -b(mu)/θ; 0, 1] [x; ξ] = [0; θ].
 *
 * θ is about ‖x‖, so that neither part outweighs the other. This class holds the ξ part of the
 * Krylov vectors, whose blocks are single numbers.
 */
class Border
{
public:
  /// Also starts the first Krylov vector, with ξ = θ.
  Border(const System &system, std::size_t source, const ExpansionPoint &point,
         Factorization &factorization);

  BlockBasis &blocks() { return Q; }

  /// Σ b⁽ⁱ⁺¹⁾ ξ_i/(θ (i + 1)) for the current vector.
  Vector apply_derivatives() const;

  /// The last row is constant, so the new first block is zero.
  void shift() { Q.shift(Vector(one_entry)); }

private:
  const System &system;
  std::size_t source;
  Epetra_Map one_entry;
  BlockBasis Q;
  double theta = 1;
};
} // namespace infgmres
