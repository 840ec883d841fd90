#include "mesh/cells/blending.h"

#include <bitset>

namespace infgmres
{
namespace
{
using Weights = std::array<double, 8>;

/// Turn the @p weights of a point into those of its foot between the @p chosen corners, which
/// divide the rest evenly. Returns the share.
double drop_onto(UnitCell::Corners chosen, Weights &weights)
{
  const std::bitset<8> is_chosen(chosen);
  double rest = 1;
  double share = 1;
  for (std::size_t c = 0; c < weights.size(); ++c)
    if (is_chosen[c])
    {
      rest -= weights[c];
      share *= weights[c];
    }
  // Nearer to the rim, the move is below the rounding errors.
  if (constexpr double least_share = 1e-14; is_chosen.count() > 1 && share < least_share)
    return 0;
  for (std::size_t c = 0; c < weights.size(); ++c)
    if (is_chosen[c])
      share /= weights[c] += rest / static_cast<double>(is_chosen.count());
    else
      weights[c] = 0;
  return share;
}

Fade fade_in_product(const UnitCell &cell, const UnitCell::Part &part, const Position &unit)
{
  Fade result{unit, 1};
  // The first simplex spans so many axes, and each further one is a line.
  unsigned int n_axes = cell.is_simplex() ? cell.dimension : cell.is_cube() ? 1 : 2;
  for (unsigned int first = 0; first < cell.dimension; first += n_axes, n_axes = 1)
  {
    const auto barycentric = [&](const Position &point)
    {
      Weights weights{1};
      for (unsigned int d = 0; d < n_axes; ++d)
        weights[0] -= weights[d + 1] = point[first + d];
      return weights;
    };
    const Weights middle = barycentric(part.middle);
    UnitCell::Corners chosen = 0;
    for (unsigned int c = 0; c <= n_axes; ++c)
      chosen |= middle[c] > 0.1 ? 1U << c : 0;
    if (chosen + 1 == 2U << n_axes)
      continue;
    Weights weights = barycentric(unit);
    result.share *= drop_onto(chosen, weights);
    for (unsigned int d = 0; d < n_axes; ++d)
      result.foot[first + d] = weights[d + 1];
  }
  return result;
}

Fade fade_in_pyramid(const UnitCell &cell, const UnitCell::Part &part, const Position &unit)
{
  if (constexpr UnitCell::Corners apex = 1U << 4; part.holds(apex))
  {
    Weights weights = cell.weights(unit);
    Fade result{{}, drop_onto(part.corner_set, weights)};
    for (const unsigned int c : part.corners)
      result.foot = result.foot + weights[c] * cell.corners[c];
    return result;
  }

  // Seen along either axis of its base, a pyramid is a triangle. Dividing the base's move by the
  // squared width keeps a biquadratic one among the pyramid's functions of degree 2.
  const double width = expanded_from_pyramid(unit).second;
  Fade result{part.middle, part.dimension == 2 ? 1 / (width * width) : 1};
  for (const int d : {0, 1})
  {
    Weights weights{(width - unit[d]) / 2, (width + unit[d]) / 2};
    if (part.middle[d] != 0)
      result.share *= weights[part.middle[d] > 0 ? 1 : 0] / width;
    else
    {
      result.share *= drop_onto(0b11, weights);
      result.foot[d] = unit[d];
    }
  }
  return result;
}
} // namespace

Fade fade(const UnitCell &cell, const UnitCell::Part &part, const Position &unit)
{
  return cell.shape == Shape::pyramid ? fade_in_pyramid(cell, part, unit)
                                      : fade_in_product(cell, part, unit);
}
} // namespace infgmres
