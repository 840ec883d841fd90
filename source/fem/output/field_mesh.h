#pragma once

#include "fem/output/derived_field.h"
#include "mesh/cells/cell_geometry.h"

#include <infgmres/algebra/split_form.h>
#include <infgmres/mesh/names.h>

#include <map>

namespace infgmres
{
/**
 * This rank's cells as plain data, which a saved basis can hold: all that it takes to write a
 * solution of any element as a field, or to evaluate it at a point.
 *
 * A cell is a polynomial image of its unit cell. In it, each component is a Lagrange
 * polynomial, whose values at the nodes are one sparse product away from x. The faces of
 * sheets are cells of one dimension less.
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

  /// What the cells of one shape and one degree share.
  struct Kind
  {
    Kind(Shape shape, std::vector<std::vector<double>> nodes);

    /// The one of the highest degree.
    const LagrangeCell &finest() const;

    Shape shape;
    /// For each component, its nodes along one edge, in [0, 1].
    std::vector<std::vector<double>> nodes;
    std::vector<const LagrangeCell *> components;
    /// Where each component's nodes start among those of a cell, and then how many there are.
    std::vector<std::size_t> offsets{0};
  };

  unsigned int dimension = 0;

  /// The same on all ranks, and the index of each cell's.
  std::vector<Kind> kinds;
  std::vector<int> kind_numbers;

  /// For each component, the name of its field.
  std::vector<std::string> field_names;
  std::vector<MappedVector> mapped_vectors;

  /// The nodes for the shape of a curved cell. A straight one has only its corners.
  std::vector<double> curved_nodes;

  /// The coordinates of the points that shape the cells.
  std::vector<double> coordinates;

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

  std::vector<DerivedField> derived;

  unsigned int region(std::size_t cell) const
  {
    return static_cast<unsigned int>(cell_data.at("material")[cell]);
  }
  bool is_sheet(std::size_t cell) const
  {
    return UnitCell::of(kind(cell).shape).dimension < dimension;
  }

  /// Those of a derived @p field, and where the rows of each cell start, followed by their number.
  const LagrangeCell &polynomials(std::size_t cell, const DerivedField &field) const;
  std::vector<int> starts_of(const DerivedField &field) const;

  /// If not, the component is 0 in the cell, whatever its nodes hold.
  bool lives_in(std::size_t component, std::size_t cell) const
  {
    const auto home = homes.find(component);
    return home == homes.end() || home->second.count(region(cell)) > 0;
  }

  /// Make room for a cell, whose coordinates and node numbers are to follow those before it.
  void add_cell(int kind_number, bool is_curved);

  std::size_t n_cells() const { return kind_numbers.size(); }
  std::size_t n_components() const { return field_names.size(); }
  const Kind &kind(std::size_t cell) const { return kinds[kind_numbers[cell]]; }

  /// Where the coordinates and the node numbers of a cell start, or of the next to be added.
  std::size_t first_coordinate(std::size_t cell) const { return starts[cell][0]; }
  std::size_t first_node(std::size_t cell) const { return starts[cell][1]; }

  const LagrangeCell &polynomials(std::size_t cell, std::size_t component) const
  {
    return *kind(cell).components[component];
  }
  const int *nodes_of(std::size_t cell, std::size_t component) const
  {
    return &node_numbers[first_node(cell) + kind(cell).offsets[component]];
  }

  bool is_curved(std::size_t cell) const { return maps[cell]->degree() > 1; }
  CellGeometry geometry(std::size_t cell) const;

  /// For each cell, its middle, and its width along each of its axes.
  struct Extent
  {
    Position middle;
    Position widths;
    /// The one that decides how short a wave it can hold.
    double width;
  };
  std::vector<Extent> extents() const;

  /// Collective.
  Vector nodal_values(Vector x) const;

private:
  std::vector<const LagrangeCell *> maps;
  std::vector<std::array<std::size_t, 2>> starts{{0, 0}};
};
} // namespace infgmres
