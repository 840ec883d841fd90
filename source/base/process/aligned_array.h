#pragma once

#include <memory>
#include <vector>

namespace infgmres
{
/// Zeroed items of a type that is aligned for vector instructions. With a std::vector the heap
/// would grow, since glibc seldom finds a freed aligned block large enough for the next of the same
/// size.
template <typename Item>
class AlignedArray
{
public:
  explicit AlignedArray(std::size_t count) : memory((count + 1) * sizeof(Item))
  {
    void *start = memory.data();
    std::size_t room = memory.size();
    items = static_cast<Item *>(std::align(alignof(Item), count * sizeof(Item), start, room));
  }
  AlignedArray(const AlignedArray &) = delete;

  Item *data() { return items; }
  Item &operator[](std::size_t i) { return items[i]; }

private:
  std::vector<char> memory;
  Item *items;
};
} // namespace infgmres
