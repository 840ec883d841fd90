#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

namespace infgmres
{
/// Up to @p count increasing indices below @p size, evenly spaced from the first to the last.
inline std::vector<std::size_t> evenly_spread(std::size_t size, std::size_t count)
{
  std::vector<std::size_t> indices(std::min(size, count));
  for (std::size_t k = 1; k < indices.size(); ++k)
    indices[k] = k * (size - 1) / (indices.size() - 1);
  return indices;
}

/// The entries of @p list at such indices.
template <typename Entry>
std::vector<Entry> spread_of(const std::vector<Entry> &list, std::size_t count)
{
  std::vector<Entry> sample;
  for (const std::size_t index : evenly_spread(list.size(), count))
    sample.push_back(list[index]);
  return sample;
}
} // namespace infgmres
