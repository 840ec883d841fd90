#pragma once

#include <infgmres/formula/formula.h>

// Where the values of a sweep lie in the complex plane.
namespace infgmres
{
struct Disc
{
  bool contains(Complex mu) const { return std::abs(mu - center) <= radius; }

  Complex center;
  double radius;
};

/// The lower left and upper right corners of the smallest rectangle around @p values.
std::pair<Complex, Complex> corners_of(const std::vector<Complex> &values);

/// The center of the smallest rectangle around @p values.
Complex middle_of(const std::vector<Complex> &values);

/// The step from @p center to the farthest value, and to the last of them if there are several.
Complex reach_from(Complex center, const std::vector<Complex> &values);

/// The entries of @p values at the @p indices.
std::vector<Complex> values_at(const std::vector<Complex> &values,
                               const std::vector<std::size_t> &indices);

/// Sort the @p indices by their values' place along the longer side of that rectangle.
void sort_along_band(std::vector<std::size_t> &indices, const std::vector<Complex> &values);

/// The place among the @p points of the one that is nearest to @p mu.
std::size_t nearest_to(Complex mu, const std::vector<Complex> &points);

/// The @p count of the @p indices whose values are nearest to any of the @p points, in their order.
std::vector<std::size_t> nearest_values(const std::vector<Complex> &values,
                                        const std::vector<std::size_t> &indices,
                                        const std::vector<Complex> &points, std::size_t count);
} // namespace infgmres
