#pragma once

#include <infgmres/formula/formula.h>

#include <cstdint>
#include <vector>

namespace infgmres
{
/// A node of a binary tree of cells: the range of the leaves below it, in a tree of a fixed depth.
struct Branch
{
  static constexpr int depth = 46;

  std::uint64_t first = 0;
  int height = depth;

  /// The tree ends at its depth, so a leaf is its own child.
  Branch child(bool is_second) const;

  /// The lowest branch that holds both.
  Branch joined(const Branch &other) const;

  /// It is larger than that of all branches below, and of those to the left.
  double postorder_key() const;
};

/// Bisect the graph of some cells again and again, with few edges cut. Returns the branch of each
/// cell.
std::vector<Branch> dissect(const std::vector<std::vector<int>> &neighbors,
                            const std::vector<Position> &centers);
} // namespace infgmres
