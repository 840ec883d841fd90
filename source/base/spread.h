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

template <typename Entry>
std::vector<Entry> entries_at(const std::vector<Entry> &list,
                              const std::vector<std::size_t> &indices)
{
  std::vector<Entry> selected;
  selected.reserve(indices.size());
  for (const std::size_t index : indices)
    selected.push_back(list[index]);
  return selected;
}

/// Up to @p count entries of @p list, evenly spaced.
template <typename Entry>
std::vector<Entry> spread_of(const std::vector<Entry> &list, std::size_t count)
{
  return entries_at(list, evenly_spread(list.size(), count));
}
} // namespace infgmres
