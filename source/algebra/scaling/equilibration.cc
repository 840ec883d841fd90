#include "algebra/matrices/sparse.h"
#include "algebra/scaling/scales.h"

#include <utility>

namespace infgmres
{
using namespace scales;

bool Scaling::has_extreme_rows() const
{
  return rows && spread_of(*rows) > ordinary_spread;
}

double Scaling::norm_of(Vector x) const
{
  return scaled_by(*this, std::move(x)).norm();
}

Weights Scaling::inner_product() const
{
  return columns ? std::make_shared<Vector>(
                       transformed(*columns, [](double scale) { return 1 / (scale * scale); }))
                 : nullptr;
}

/**
 * Sinkhorn's iteration. It starts with the rows, since a penalty is a scaled row, and leaves the
 * unknowns in the user's units if those will do.
 */
Scaling equilibrate(const System &system, const std::vector<double> &magnitudes)
{
  constexpr double balanced_spread = 1.5;
  // Thirty decades can take hundreds of sweeps. A large matrix gets fewer, and a rougher balance.
  constexpr double most_entries_read = 3e7;
  const int most_sweeps =
      static_cast<int>(std::clamp(most_entries_read / system.n_entries(), 20.0, 500.0));

  Vector columns = or_ones(nullptr, system.rows());
  for (int sweep = 0; sweep < most_sweeps; ++sweep)
  {
    Vector rows = reciprocals(system.multiply_magnitudes(magnitudes, columns));
    Vector next = reciprocals(system.multiply_magnitudes_transposed(magnitudes, rows));
    if (sweep == 0 && spread_of(next) <= harmless_spread)
      return {as_weights(std::move(rows)), nullptr};

    Vector change = reciprocals(std::exchange(columns, std::move(next)));
    change.multiply_entries(columns);
    if (spread_of(change) <= balanced_spread)
      break;
  }
  return with_columns(std::move(columns), system, magnitudes);
}

} // namespace infgmres
