#pragma once

#include "formula/points.h"
#include "solver/krylov/arnoldi.h"
#include "solver/solutions/reduced_solution.h"

namespace infgmres
{
/**
 * The function that Algorithm 1 of the paper returns, for one source:
 *
 *     x(mu) = Q(1:n, :) argmin ‖(I - t H) y - ‖c‖ e_1‖,
 *
 * times the function of a source that has only one term. The least-squares problem is (3.2).
 */
class KrylovSolution : public ReducedSolution
{
public:
  KrylovSolution(const System &system, std::size_t source, Scaling scaling);

  const Basis &basis() const override { return *relation.first_blocks.basis; }
  bool basis_is_orthonormal() const override
  {
    return relation.first_blocks.coordinates != nullptr;
  }
  SmallVector coordinates(const SweepPoint &point, std::size_t source) const override;
  Trial trial(const SweepPoint &point, const std::vector<double> &load_sizes,
              bool with_earlier) const override;

  bool serves(const Combination &combination) const override
  {
    return combination == relation.point.parameters;
  }

  ArnoldiRelation relation;

private:
  /// After @p n_steps, and with @p start in place of e_1.
  SmallVector iterate(const SweepPoint &point, std::size_t n_steps,
                      const SmallVector &start = {1}) const;

  Formula factor = 1;
};
} // namespace infgmres
