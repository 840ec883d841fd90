#pragma once

#include "algebra/system.h"
#include "solver/block_basis.h"

#include <infgmres/solver/sweep.h>

namespace infgmres
{
/// The first blocks of the Krylov vectors, of which x is a combination.
struct FirstBlocks
{
  std::shared_ptr<const Basis> basis;
  /// If there are any, the basis is orthonormal and first block k has these coordinates in it.
  /// Otherwise the columns of the basis are the first blocks.
  std::shared_ptr<const std::vector<SmallVector>> coordinates;
};

/// A variant of infinite GMRES: a way to store the blocks x_0, x_1, ... of a Krylov vector.
class Variant
{
public:
  virtual ~Variant() = default;

  /// Σ A⁽ⁱ⁺¹⁾ x_i/(i + 1) for the current vector of @p Q.
  virtual Vector apply_derivatives(const BlockBasis &Q) const = 0;

  /// Shift the current vector of @p Q down, and store @p x as its first block.
  virtual void shift(BlockBasis &Q, Vector x) = 0;

  /// To be called each time that @p Q has finished a vector.
  virtual FirstBlocks first_blocks(const BlockBasis &Q) { return {Q.first_blocks(), nullptr}; }

  /// The bytes of basis on this rank that are not in the BlockBasis.
  virtual std::size_t local_memory() const { return 0; }
};

std::unique_ptr<Variant> make_standard_variant(const System &system);

std::unique_ptr<Variant> make_low_rank_variant(const System &system);

/// It adds its directions to the orthonormal basis @p Z, if one is given.
std::unique_ptr<Variant> make_tensor_variant(const System &system, unsigned int most_steps,
                                             std::shared_ptr<Basis> Z = nullptr);

/**
 * The degree s of the polynomial that the full-rank terms form, and at least 1. Throws an
 * OptionError that names a term which is not polynomial.
 */
unsigned int full_rank_degree(const std::vector<SplitForm::Term> &terms);
} // namespace infgmres
