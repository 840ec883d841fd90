#pragma once

#include <infgmres/formula/formula.h>

#include <vector>

namespace infgmres
{
/// A corner, edge or face of the unit cube or simplex, or its interior. The corners of a cube are
/// numbered with x varying fastest, and those of a simplex are the origin and the unit vectors.
struct CellPart
{
  /// What names a part in all cells that share it. In a simplex it is the sorted vertices, and in a
  /// cube the lowest vertex and the one opposite.
  using Key = std::array<unsigned int, 3>;

  Position middle{};
  /// In increasing order, so opposite corners of a cube are equally far from the ends.
  std::vector<unsigned int> corners;
  unsigned int dimension = 0;

  static const std::vector<CellPart> &all(unsigned int dimension, bool is_simplex);
  static const CellPart &interior(unsigned int dimension, bool is_simplex);

  /// For the cell with these @p vertices. The interior of a tetrahedron has none.
  Key key(const unsigned int *vertices) const;
};

/// The weight of each corner of a straight cube at a point of the unit cell.
std::array<double, 8> corner_weights(const Position &unit, unsigned int dimension);
} // namespace infgmres
