#pragma once

#include "solver/solutions/projection.h"

namespace infgmres
{
/// The Galerkin solution on a few directions Z W of a basis Z. It is far cheaper than that on all
/// of Z, and as good near the solutions that it spans.
class Excerpt : public ReducedSolution
{
public:
  /// W is an orthonormal basis of the @p snapshots, which are coordinates in the @p whole. If it @p
  /// is_real, of their real and imaginary parts.
  Excerpt(const GalerkinSolution &whole, const std::vector<SmallVector> &snapshots,
          bool is_real = false);

  const SmallMatrix &columns() const { return W; }
  const SmallSystem &small_system() const { return small; }

  /// Like trial(), in the coordinates of W.
  Trial own_trial(const SweepPoint &point, const std::vector<double> &load_sizes,
                  bool with_earlier) const
  {
    return small.solve(point, W.n_columns(), load_sizes, with_earlier);
  }

  const Basis &basis() const override { return *projection->basis().get(); }
  bool basis_is_orthonormal() const override { return projection->is_orthonormal(); }
  std::size_t size() const override { return W.n_rows(); }
  SmallVector coordinates(const SweepPoint &point, std::size_t source) const override;
  Trial trial(const SweepPoint &point, const std::vector<double> &load_sizes,
              bool with_earlier) const override;

private:
  std::shared_ptr<Projection> projection;
  SmallMatrix W;
  SmallSystem small;
};
} // namespace infgmres
