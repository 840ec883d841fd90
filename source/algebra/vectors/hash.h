#pragma once

#include <complex>
#include <cstdint>

namespace infgmres
{
/// 64 pseudo-random bits that depend on @p index alone, so all ranks agree (SplitMix64).
constexpr std::uint64_t random_bits(std::uint64_t index)
{
  std::uint64_t z = (index + 1) * 0x9E3779B97F4A7C15;
  z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
  z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
  return z ^ (z >> 31);
}

/// A pseudo-random number in [0, 1).
constexpr double random_fraction(std::uint64_t index)
{
  return static_cast<double>(random_bits(index) >> 11) * 0x1p-53;
}

/// A pseudo-random number with a magnitude about 1, and any phase.
inline std::complex<double> random_complex(std::uint64_t index)
{
  return std::polar(0.5 + random_fraction(2 * index), 2 * M_PI * random_fraction(2 * index + 1));
}
} // namespace infgmres
