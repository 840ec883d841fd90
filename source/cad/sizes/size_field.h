#pragma once

#include "cad/model/gmsh_model.h"

namespace infgmres::cad
{
/// Cells within the radius are to have this size. Beyond it they grow with their distance.
struct FineSpot
{
  Position center;
  double size;
  double radius;
};

/// The size of cells that a set of spots leaves at each point.
class SizeField
{
public:
  explicit SizeField(double largest) : largest(largest) {}

  void add(const std::vector<FineSpot> &more);
  void shrink_spots(double factor);
  double operator()(const Position &point) const;
  double smallest() const { return tree.empty() ? largest : std::min(largest, tree[1].size); }

private:
  /// Of a k-d tree, with bounds on the spots below it. The children of k are 2k and 2k + 1.
  struct Branch
  {
    Bounds box;
    double size = Bounds::far;
    double radius = 0;
    std::size_t begin = 0;
    std::size_t end = 0;
  };

  void build(std::size_t branch, std::size_t begin, std::size_t end);
  double lower_bound(std::size_t branch, const Position &point) const;
  void search(std::size_t branch, const Position &point, double &size) const;

  double largest;
  std::vector<FineSpot> spots;
  std::vector<Branch> tree;
};
} // namespace infgmres::cad
