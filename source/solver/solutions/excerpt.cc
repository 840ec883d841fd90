#include "solver/solutions/excerpt.h"

#include "algebra/vectors/maps.h"

#include <algorithm>

namespace infgmres
{
namespace
{
SmallMatrix span_of(const std::vector<SmallVector> &snapshots, std::size_t size, bool is_real)
{
  const Epetra_Map map = private_map(static_cast<int>(size));
  Basis span(map);
  if (is_real)
    span.keep_real();
  for (const SmallVector &y : snapshots)
    if (is_finite(y))
      span.absorb(Vector(map, y));

  SmallMatrix W(size, 0);
  for (std::size_t k = 0; k < span.size(); ++k)
    W.append(span.column(k).gather());
  return W;
}
} // namespace

Excerpt::Excerpt(const GalerkinSolution &whole, const std::vector<SmallVector> &snapshots,
                 bool is_real)
    : ReducedSolution(whole.sources(), whole.scaling()), projection(whole.own_projection()),
      W(span_of(snapshots, whole.size(), is_real)),
      small(projection->small_system().restricted_to(W))
{
}

SmallVector Excerpt::coordinates(const SweepPoint &point, std::size_t source) const
{
  return W * own_trial(point, {}, false)
                 .coordinates.column(std::find(sources().begin(), sources().end(), source) -
                                     sources().begin());
}

Trial Excerpt::trial(const SweepPoint &point, const std::vector<double> &load_sizes,
                     bool with_earlier) const
{
  const Trial own = own_trial(point, load_sizes, with_earlier);
  Trial wide{W * own.coordinates, W * own.noise_response, {}};
  for (const SmallMatrix &earlier : own.earlier)
    wide.earlier.push_back(W * earlier);
  return wide;
}
} // namespace infgmres
