#pragma once

#include <unordered_map>
#include <vector>

namespace infgmres
{
/**
 * The nodes of a fine cell that lie inside a face of a coarser one, as far as this rank sees them.
 * Their values follow from those of other nodes, which take over their rows and columns.
 */
class HangingNodes
{
public:
  using Parents = std::vector<std::pair<int, double>>;

  void add(int node, Parents parents) { nodes[node] = std::move(parents); }
  bool has(int node) const { return !nodes.empty() && nodes.count(node) > 0; }
  const std::unordered_map<int, Parents> &all() const { return nodes; }

  /// Call visit(unknown, weight) for what makes up the value at @p node, which need not hang.
  template <typename Visit>
  void expand(int node, const Visit &visit) const
  {
    if (!has(node))
      return visit(node, 1.0);
    for (const auto &[parent, weight] : nodes.at(node))
      visit(parent, weight);
  }

private:
  std::unordered_map<int, Parents> nodes;
};
} // namespace infgmres
