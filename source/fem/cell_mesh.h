#pragma once

#include "algebra/vectors/vector.h"

#include <infgmres/algebra/split_form.h>

#include <map>

namespace infgmres
{
/// The value of each tensor-product Lagrange polynomial at @p unit, or its derivative along an
/// axis.
std::vector<double> lagrange_values(const std::vector<double> &nodes, unsigned int dimension,
                                    const Position &unit, std::optional<unsigned int> along = {});

/// The points of the tensor-product grid on @p nodes.
std::vector<Position> grid_points(const std::vector<double> &nodes, unsigned int dimension);

/**
 * This rank's cells as plain arrays: all that it takes to evaluate a solution at a point.
 *
 * A cell is a polynomial image of the unit interval, square or cube, and carries a tensor-product
 * Lagrange element for each component. Points and nodes are listed with x varying fastest.
 */
struct CellMesh
{
  unsigned int dimension = 0;

  /// For each component, the element's nodes along one axis, in [0, 1].
  std::vector<std::vector<double>> nodes;

  /// The same for the shape of a curved cell. A straight one has only its corners.
  std::vector<double> curved_nodes;

  /// The coordinates of the points that shape the cells, and where each cell's start.
  std::vector<double> coordinates;
  std::vector<std::size_t> starts{0};

  /// For each cell, component and node, the row of its unknown.
  std::vector<int> unknowns;

  /// The unknown of a hanging node is 0. Its row here has the weights of the nodes that it hangs
  /// on.
  SplitForm::Matrix hanging;

  /// A number for each cell, such as "material".
  std::map<std::string, std::vector<double>> cell_data;

  std::size_t n_cells() const { return starts.size() - 1; }
  std::size_t n_components() const { return nodes.size(); }

  /// Where a component's unknowns start among those of a cell.
  std::size_t offset(std::size_t component) const;
  std::size_t unknowns_per_cell() const { return offset(n_components()); }
  const int *unknowns_of(std::size_t cell) const { return &unknowns[cell * unknowns_per_cell()]; }

  std::size_t n_points(std::size_t cell) const
  {
    return (starts[cell + 1] - starts[cell]) / dimension;
  }
  bool is_curved(std::size_t cell) const { return n_points(cell) > 1U << dimension; }
  Position point(std::size_t cell, std::size_t k) const;

  /// The weights of a cell's points at a point of the unit cell, or their derivatives.
  std::vector<double> shape_weights(bool is_curved, const Position &unit,
                                    std::optional<unsigned int> along = {}) const;
  Position combination(std::size_t cell, const std::vector<double> &weights) const;

  /// For each cell, its middle, and its width along each of its axes.
  struct Extent
  {
    Position middle;
    Position widths;
  };
  std::vector<Extent> extents() const;

  /// Where @p position lies in the unit cell, if it is no more than @p slack outside.
  std::optional<Position> locate(std::size_t cell, const Position &position, double slack) const;

  /// @p x with the values of the hanging nodes filled in. Collective.
  Vector nodal_values(Vector x) const;

  /// Whether the components are those of a vector in space.
  bool is_vector() const { return dimension > 1 && n_components() == dimension; }

  /// What tells a component in names: nothing for a scalar, else "_x" or "_1".
  std::string suffix_of(std::size_t component) const;
};
} // namespace infgmres
