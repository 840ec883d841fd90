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

/// Sort the @p indices by their values' place along the longer side of that rectangle. Equal values
/// come in a random order, so that an even spread of the indices is a fair sample of their
/// combinations.
void sort_along_band(std::vector<std::size_t> &indices, const std::vector<Complex> &values);

/// Whether the @p values are more imaginary than real, and so stand for s = iω and not for ω.
bool are_of_laplace_variable(const std::vector<Complex> &values);
} // namespace infgmres
