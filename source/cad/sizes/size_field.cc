#include "cad/sizes/size_field.h"

#include <algorithm>

namespace infgmres::cad
{
namespace
{
constexpr std::size_t spots_per_leaf = 8;

/// Each layer of cells is about twice as large as the one before, as suits high degrees.
double grown(double size, double distance)
{
  constexpr double growth = 1;
  return size + growth * std::max(distance, 0.0);
}
} // namespace

void SizeField::add(const std::vector<FineSpot> &more)
{
  std::copy_if(more.begin(), more.end(), std::back_inserter(spots),
               [&](const FineSpot &spot) { return spot.size < largest; });
  tree.clear();
  build(1, 0, spots.size());
}

void SizeField::shrink_spots(double factor)
{
  for (FineSpot &spot : spots)
    spot.size *= factor;
  add({});
}

void SizeField::build(std::size_t branch, std::size_t begin, std::size_t end)
{
  Branch bounds{{}, Bounds::far, 0, begin, end};
  for (std::size_t k = begin; k < end; ++k)
  {
    bounds.box.add(spots[k].center);
    bounds.size = std::min(bounds.size, spots[k].size);
    bounds.radius = std::max(bounds.radius, spots[k].radius);
  }
  tree.resize(std::max(tree.size(), branch + 1));
  tree[branch] = bounds;
  if (end - begin <= spots_per_leaf)
    return;

  const Position sides = bounds.box.high - bounds.box.low;
  const auto axis = std::max_element(sides.begin(), sides.end()) - sides.begin();
  const std::size_t middle = (begin + end) / 2;
  std::nth_element(spots.begin() + begin, spots.begin() + middle, spots.begin() + end,
                   [&](const FineSpot &a, const FineSpot &b)
                   { return a.center[axis] < b.center[axis]; });
  build(2 * branch, begin, middle);
  build(2 * branch + 1, middle, end);
}

double SizeField::lower_bound(std::size_t branch, const Position &point) const
{
  return grown(tree[branch].size, tree[branch].box.distance(point) - tree[branch].radius);
}

void SizeField::search(std::size_t branch, const Position &point, double &size) const
{
  if (tree[branch].end - tree[branch].begin <= spots_per_leaf)
  {
    for (std::size_t k = tree[branch].begin; k < tree[branch].end; ++k)
      size =
          std::min(size, grown(spots[k].size, length(point - spots[k].center) - spots[k].radius));
    return;
  }
  const std::pair left(lower_bound(2 * branch, point), 2 * branch);
  const std::pair right(lower_bound(2 * branch + 1, point), 2 * branch + 1);
  for (const auto &[bound, child] : {std::min(left, right), std::max(left, right)})
    if (bound < size)
      search(child, point, size);
}

double SizeField::operator()(const Position &point) const
{
  double size = largest;
  if (!tree.empty())
    search(1, point, size);
  return size;
}
} // namespace infgmres::cad
