#pragma once

#include <infgmres/formula/formula.h>

// Where the values of a sweep lie in the complex plane.
namespace infgmres
{
/// The center of the smallest rectangle around @p values.
Complex middle_of(const std::vector<Complex> &values);

/// The step from @p center to the farthest value, and to the last of them if there are several.
Complex reach_from(Complex center, const std::vector<Complex> &values);

/// The entries of @p values at the @p indices.
std::vector<Complex> values_at(const std::vector<Complex> &values,
                               const std::vector<std::size_t> &indices);

/// Sort the @p indices by their values' place along the longer side of that rectangle.
void sort_along_band(std::vector<std::size_t> &indices, const std::vector<Complex> &values);
} // namespace infgmres
