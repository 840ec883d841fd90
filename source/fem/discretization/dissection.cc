#include "fem/discretization/dissection.h"

#include <metis.h>

#include <algorithm>
#include <numeric>

namespace infgmres
{
namespace
{
class Dissector
{
public:
  Dissector(const std::vector<std::vector<int>> &neighbors, const std::vector<Position> &centers)
      : neighbors(neighbors), centers(centers), places(centers.size(), -1), branches(centers.size())
  {
    std::vector<int> all(centers.size());
    std::iota(all.begin(), all.end(), 0);
    descend(all, {});
  }

  const std::vector<Branch> &result() const { return branches; }

private:
  using Sides = std::vector<idx_t>;

  /// The graph of some cells, as METIS takes it.
  struct Graph
  {
    std::vector<idx_t> starts{0};
    std::vector<idx_t> ends;

    std::size_t cut(const Sides &sides) const
    {
      std::size_t count = 0;
      for (std::size_t k = 0; k < sides.size(); ++k)
        for (idx_t edge = starts[k]; edge < starts[k + 1]; ++edge)
          count += sides[k] != sides[ends[edge]] ? 1 : 0;
      return count;
    }
  };

  void descend(const std::vector<int> &cells, const Branch &branch)
  {
    if (cells.size() == 1)
    {
      branches[cells[0]] = branch;
      return;
    }
    const Sides sides = bisect(cells);
    for (const bool side : {false, true})
    {
      std::vector<int> half;
      for (std::size_t k = 0; k < cells.size(); ++k)
        if ((sides[k] != 0) == side)
          half.push_back(cells[k]);
      descend(half, branch.child(side));
    }
  }

  /// A plane is best for a box, and METIS for most other meshes.
  Sides bisect(const std::vector<int> &cells)
  {
    Graph graph = graph_of(cells);
    std::vector<Sides> candidates{halves(cells, 0), halves(cells, 1), halves(cells, 2)};
    if (cells.size() >= 8 && !graph.ends.empty())
    {
      auto n = static_cast<idx_t>(cells.size());
      idx_t one = 1;
      idx_t two = 2;
      idx_t cut = 0;
      real_t imbalance = 1.1;
      Sides sides(n);
      METIS_PartGraphRecursive(&n, &one, graph.starts.data(), graph.ends.data(), nullptr, nullptr,
                               nullptr, &two, nullptr, &imbalance, nullptr, &cut, sides.data());
      if (const auto count = std::count(sides.begin(), sides.end(), 0); count > 0 && count < n)
        candidates.push_back(sides);
    }
    return *std::min_element(candidates.begin(), candidates.end(),
                             [&](const Sides &a, const Sides &b)
                             { return graph.cut(a) < graph.cut(b); });
  }

  Graph graph_of(const std::vector<int> &cells)
  {
    for (std::size_t k = 0; k < cells.size(); ++k)
      places[cells[k]] = static_cast<int>(k);
    Graph graph;
    for (const int cell : cells)
    {
      for (const int neighbor : neighbors[cell])
        if (places[neighbor] >= 0)
          graph.ends.push_back(places[neighbor]);
      graph.starts.push_back(static_cast<idx_t>(graph.ends.size()));
    }
    for (const int cell : cells)
      places[cell] = -1;
    return graph;
  }

  Sides halves(const std::vector<int> &cells, int axis) const
  {
    std::vector<std::size_t> order(cells.size());
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(),
                     [&](std::size_t a, std::size_t b)
                     { return centers[cells[a]][axis] < centers[cells[b]][axis]; });

    // Cut at the widest gap near the middle, which keeps a layer of cells whole.
    const auto gap = [&](std::size_t k)
    { return centers[cells[order[k]]][axis] - centers[cells[order[k - 1]]][axis]; };
    std::size_t cut = order.size() / 2;
    for (std::size_t shift = 1; shift <= order.size() / 6; ++shift)
      for (const std::size_t k : {order.size() / 2 - shift, order.size() / 2 + shift})
        if (gap(k) > 4 * gap(cut))
          cut = k;

    Sides sides(cells.size());
    for (std::size_t k = cut; k < order.size(); ++k)
      sides[order[k]] = 1;
    return sides;
  }

  const std::vector<std::vector<int>> &neighbors;
  const std::vector<Position> &centers;
  std::vector<int> places;
  std::vector<Branch> branches;
};
} // namespace

Branch Branch::child(bool is_second) const
{
  return height == 0 ? *this
                     : Branch{first + (std::uint64_t(is_second) << (height - 1)), height - 1};
}

Branch Branch::joined(const Branch &other) const
{
  int common = std::max(height, other.height);
  while (first >> common != other.first >> common)
    ++common;
  return {first >> common << common, common};
}

double Branch::postorder_key() const
{
  return static_cast<double>(64 * (first + (std::uint64_t(1) << height)) + height);
}

std::vector<Branch> dissect(const std::vector<std::vector<int>> &neighbors,
                            const std::vector<Position> &centers)
{
  return Dissector(neighbors, centers).result();
}
} // namespace infgmres
