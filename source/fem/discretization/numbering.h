#pragma once

#include "fem/discretization/local_basis.h"

#include <map>

namespace infgmres
{
/**
 * The unknowns of a continuous space on cells of any shapes and degrees, numbered rank by rank. An
 * edge or a face has the lowest degree of its cells. Each rank numbers the whole mesh, which is
 * small where the degrees are high.
 */
class Numbering
{
public:
  struct Cell
  {
    Shape shape;
    std::array<unsigned int, 8> vertices;
    unsigned int degree;
    unsigned int rank;
  };

  /// @p component_degrees has those of the components, for each degree that a cell has.
  Numbering(const std::vector<Cell> &cells,
            const std::map<unsigned int, std::vector<unsigned int>> &component_degrees,
            int n_ranks);

  const LocalBasis &basis(std::size_t cell) const { return *bases[cell]; }
  const std::vector<int> &unknowns(std::size_t cell) const { return lists[cell]; }

  /// Where those of each rank start, and then how many there are.
  const std::vector<int> &starts() const { return rank_starts; }

private:
  std::map<std::pair<Shape, PartDegrees>, LocalBasis> distinct_bases;
  std::vector<const LocalBasis *> bases;
  std::vector<std::vector<int>> lists;
  std::vector<int> rank_starts;
};
} // namespace infgmres
