#pragma once

#include "postprocess/run_details.h"
#include "postprocess/sound/wave_quantities.h"

namespace infgmres
{
/// The level of the far field all around a plane, at one value.
struct Directivity
{
  std::size_t index;
  std::size_t source;
  /// Such as "xy". The angle turns from the first axis to the second.
  std::string plane;
  /// In dB, at even steps from the angle 0 on. For sound they are the SPL at 1 m.
  std::vector<double> levels;
};

/// For a few solved values that are spread over the sweep, or none if there is no far field.
/// Collective.
std::vector<Directivity> directivities_of(const Results &results);
} // namespace infgmres
