#include "mesh/cells/element_type.h"

#include "mesh/cells/blending.h"

#include <infgmres/base/errors.h>

#include <algorithm>

namespace infgmres
{
namespace
{
const UnitCell &unit_cell_of(const ElementMesh::Block &block)
{
  const std::optional<Shape> shape = shape_with(block.dimension, block.n_corners);
  if (!shape || block.order > Patch::highest_order)
    throw InputError("has polygons, polyhedra or other elements of no known shape. Mesh it with "
                     "triangles, quadrilaterals, tetrahedra, pyramids, prisms or hexahedra.");
  return UnitCell::of(*shape);
}

/// The corners that each run of nodes after the corners leads from and to.
std::vector<std::string_view> edges_in_gmsh(Shape shape)
{
  constexpr std::array<std::string_view, 8> all{"",
                                                "01",
                                                "01 12 20",
                                                "01 12 23 30",
                                                "01 12 20 30 32 31",
                                                "01 03 04 12 14 23 24 34",
                                                "01 02 03 12 14 25 34 35 45",
                                                "01 03 04 12 15 23 26 37 45 47 56 67"};
  return split_words(all.at(static_cast<std::size_t>(shape)));
}

/// Gmsh's cubes, and the axis of its prism, reach from -1 to 1.
Position in_gmsh(const UnitCell &cell, Position unit)
{
  for (unsigned int d = 0; d < cell.dimension; ++d)
    if (cell.is_cube() || (cell.shape == Shape::prism && d == 2))
      unit[d] = 2 * unit[d] - 1;
  return unit;
}
} // namespace

ElementType::ElementType(const ElementMesh::Block &block) : cell(unit_cell_of(block))
{
  if (block.order < 2)
    return;
  basis = &evenly_spaced(cell.shape, block.order);
  for (const Position &unit : basis->points())
  {
    if (block.n_nodes < basis->size())
    {
      weights.push_back(weights_from_edges(unit, block.n_nodes));
      continue;
    }
    std::vector<double> &row = weights.emplace_back(block.shape_values(in_gmsh(cell, unit)));
    const std::array<double, 8> straight = cell.weights(unit);
    for (unsigned int c = 0; c < cell.corners.size(); ++c)
      row.at(node_at(c)) -= straight[c];
  }
}

unsigned int ElementType::node_at(unsigned int corner) const
{
  // Gmsh goes round a square.
  return cell.is_cube() || cell.shape == Shape::pyramid ? corner ^ (corner >> 1) % 2 : corner;
}

/// An incomplete element has nodes on its edges alone. Above order 2, Gmsh's own functions for it
/// depend on which corner of a triangle comes first, so neighbours would not fit together.
std::vector<double> ElementType::weights_from_edges(const Position &unit, std::size_t n_nodes) const
{
  const unsigned int order = basis->degree();
  std::vector<double> row(n_nodes);
  std::size_t node = cell.corners.size();
  for (const std::string_view ends : edges_in_gmsh(cell.shape))
  {
    const unsigned int from = node_at(ends[0] - '0');
    const unsigned int to = node_at(ends[1] - '0');
    const auto edge =
        std::find_if(cell.parts.begin(), cell.parts.end(),
                     [&](const UnitCell::Part &part) { return part.holds(1U << from | 1U << to); });
    const auto [foot, share] = fade(cell, *edge, unit);
    const double along = cell.weights(foot)[to];
    const std::vector<double> values = evenly_spaced(Shape::line, order).values({along, 0, 0});
    row[node_at(from)] += share * (values.front() - (1 - along));
    row[node_at(to)] += share * (values.back() - along);
    for (unsigned int k = 1; k < order; ++k)
      row.at(node++) = share * values[k];
  }
  return row;
}

std::shared_ptr<Patch> ElementType::patch(const unsigned int *nodes,
                                          const std::vector<Position> &positions) const
{
  if (basis == nullptr)
    return nullptr;
  const Position origin = positions.at(nodes[0]);
  Patch result{basis, std::vector<Position>(weights.size())};
  for (std::size_t k = 1; k < weights.front().size(); ++k)
  {
    const Position step = positions.at(nodes[k]) - origin;
    for (std::size_t point = 0; point < weights.size(); ++point)
      result.bulges[point] = result.bulges[point] + weights[point][k] * step;
  }
  const double least = 1e-8 * length(positions.at(nodes[1]) - origin);
  const bool is_curved = std::any_of(result.bulges.begin(), result.bulges.end(),
                                     [&](const Position &bulge) { return length(bulge) > least; });
  return is_curved ? std::make_shared<Patch>(std::move(result)) : nullptr;
}
} // namespace infgmres
