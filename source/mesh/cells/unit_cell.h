#pragma once

#include <infgmres/formula/formula.h>

#include <optional>
#include <vector>

namespace infgmres
{
/// Saved bases hold these numbers.
enum class Shape
{
  point,
  line,
  triangle,
  quadrilateral,
  tetrahedron,
  pyramid,
  prism,
  hexahedron
};

/// The shape with so many corners, if there is one.
std::optional<Shape> shape_with(unsigned int dimension, unsigned int n_corners);

/**
 * deal.II's reference cell of a shape, in a dimension that is known only at run time. The corners
 * of a cube, and of a pyramid's base, are numbered with x varying fastest. That base is [-1, 1]².
 */
struct UnitCell
{
  /// A set of corners, with a bit for each.
  using Corners = unsigned int;

  /// A corner, an edge, a face, or the interior.
  struct Part
  {
    /// What names a part in all cells that share it: its sorted vertices, filled up with ~0U.
    using Key = std::array<unsigned int, 4>;

    Shape shape;
    unsigned int dimension;
    /// In the order of the unit cell of its own shape.
    std::vector<unsigned int> corners;
    Corners corner_set;
    Position middle;

    /// In the cell with these @p vertices. A part with more than four corners has none.
    Key key(const unsigned int *vertices) const;
    bool holds(Corners others) const { return (others & ~corner_set) == 0; }
  };

  static const UnitCell &of(Shape shape);

  bool is_cube() const { return corners.size() == 1U << dimension; }
  bool is_simplex() const { return corners.size() == dimension + 1; }
  const Part &interior() const { return parts.back(); }

  /// The weight of each corner of a straight cell at a point of the unit cell.
  std::array<double, 8> weights(const Position &unit) const;

  /// The corners of the smallest part on which that point lies.
  Corners corners_around(const Position &unit) const;

  /// How far the point is outside, roughly. It is negative inside.
  double distance(const Position &unit) const;

  Shape shape;
  unsigned int dimension;
  std::vector<Position> corners;
  /// By increasing dimension.
  std::vector<Part> parts;
  /// Those of the next lower dimension, in deal.II's order.
  std::vector<Part> faces;
};

/// The point of the unit cube that collapses to this point of the unit pyramid, and 1 - z.
std::pair<Position, double> expanded_from_pyramid(const Position &unit);
} // namespace infgmres
