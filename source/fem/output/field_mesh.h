#pragma once

#include "algebra/vectors/vector.h"
#include "fem/output/lagrange_cell.h"
#include "mesh/position.h"

#include <infgmres/algebra/split_form.h>
#include <infgmres/mesh/names.h>

#include <map>

namespace infgmres
{
/**
 * This rank's cells as plain data, which a saved basis can hold: all that it takes to write a
 * solution of any element as a field, or to evaluate it at a point.
 *
 * A cell is a polynomial image of the unit cube or simplex. In it, each component is a Lagrange
 * polynomial, whose values at the nodes are one sparse product away from x.
 */
struct FieldMesh
{
  /// The components from @c first on form a vector that is a polynomial only in the unit cell, as
  /// with edge elements (covariant) and face elements (not).
  struct MappedVector
  {
    std::size_t first;
    bool is_covariant;
  };

  unsigned int dimension = 0;
  bool is_simplex = false;

  /// For each component, its nodes along one edge, in [0, 1], and the name of its field.
  std::vector<std::vector<double>> nodes;
  std::vector<std::string> field_names;
  std::vector<MappedVector> mapped_vectors;

  /// The nodes for the shape of a curved cell. A straight one has only its corners.
  std::vector<double> curved_nodes;

  /// The coordinates of the points that shape the cells, and where each cell's start.
  std::vector<double> coordinates;
  std::vector<std::size_t> starts{0};

  /// For each cell, component and node, the place of its value in nodal_values().
  std::vector<int> node_numbers;

  /// From x to the nodal values. Null stands for I.
  SplitForm::Matrix sampling;

  /// Whether the unknowns are values at nodes that neighbors share. If not, each cell has its own
  /// nodes.
  bool is_nodal = true;

  /// A number for each cell, such as "material".
  std::map<std::string, std::vector<double>> cell_data;

  /// For each component that does not live everywhere, the materials in which it does.
  std::map<std::size_t, Ids> homes;

  /// If not, the component is 0 in the cell, whatever its nodes hold.
  bool lives_in(std::size_t component, std::size_t cell) const
  {
    const auto home = homes.find(component);
    return home == homes.end() ||
           home->second.count(static_cast<unsigned int>(cell_data.at("material")[cell])) > 0;
  }

  /// Call this once the dimension, the shape and the nodes are set.
  void set_up();

  std::size_t n_cells() const { return starts.size() - 1; }
  std::size_t n_components() const { return nodes.size(); }

  const LagrangeCell &polynomials(std::size_t component) const { return components[component]; }
  const LagrangeCell &shape(bool is_curved) const { return shapes[is_curved ? 1 : 0]; }

  /// Where a component's nodes start among those of a cell.
  std::size_t offset(std::size_t component) const { return offsets[component]; }
  std::size_t nodes_per_cell() const { return offsets.back(); }
  const int *nodes_of(std::size_t cell) const { return &node_numbers[cell * nodes_per_cell()]; }

  std::size_t n_points(std::size_t cell) const
  {
    return (starts[cell + 1] - starts[cell]) / dimension;
  }
  bool is_curved(std::size_t cell) const { return n_points(cell) > shape(false).points().size(); }
  Position point(std::size_t cell, std::size_t k) const;

  /// The sum of a cell's points with these @p weights.
  Position combination(std::size_t cell, const std::vector<double> &weights) const;
  Jacobian jacobian(std::size_t cell, const Position &unit) const;

  /// For each cell, its middle, and its width along each of its axes.
  struct Extent
  {
    Position middle;
    Position widths;
  };
  std::vector<Extent> extents() const;

  /// Where @p position lies in the unit cell, if it is no more than @p slack outside.
  std::optional<Position> locate(std::size_t cell, const Position &position, double slack) const;

  /// Collective.
  Vector nodal_values(Vector x) const;

private:
  /// Relative to the first corner, so that a tiny cell keeps its digits.
  Position relative_combination(std::size_t cell, const std::vector<double> &weights) const;
  Position unit_middle() const;

  std::vector<LagrangeCell> components;
  std::vector<LagrangeCell> shapes;
  std::vector<std::size_t> offsets;
};
} // namespace infgmres
