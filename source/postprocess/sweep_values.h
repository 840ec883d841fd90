#pragma once

#include <infgmres/formula/formula.h>

#include <numeric>

namespace infgmres
{
struct SweepValues
{
  std::vector<Complex> values;
  /// So many of them, the last ones, were drawn at random.
  std::size_t n_samples = 0;

  std::vector<std::size_t> all_indices() const
  {
    std::vector<std::size_t> indices(values.size());
    std::iota(indices.begin(), indices.end(), 0);
    return indices;
  }
};
} // namespace infgmres
