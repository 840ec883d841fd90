#include "fem/output/field_mesh.h"

#include "algebra/matrices/sparse.h"
#include "fem/discretization/cell_element.h"

#include <algorithm>

namespace infgmres
{
FieldMesh::Kind::Kind(Shape shape, std::vector<std::vector<double>> nodes)
    : shape(shape), nodes(std::move(nodes))
{
  for (const std::vector<double> &own : this->nodes)
    offsets.push_back(offsets.back() +
                      components.emplace_back(&LagrangeCell::of(shape, own))->size());
}

const LagrangeCell &FieldMesh::Kind::finest() const
{
  return **std::max_element(components.begin(), components.end(),
                            [](const auto *a, const auto *b) { return a->size() < b->size(); });
}

void FieldMesh::add_cell(int kind_number, bool is_curved)
{
  const Kind &own = kinds.at(kind_number);
  const bool is_like_last = !maps.empty() && kind(n_cells() - 1).shape == own.shape &&
                            this->is_curved(n_cells() - 1) == is_curved;
  maps.push_back(is_like_last ? maps.back()
                              : &LagrangeCell::of(own.shape, is_curved ? curved_nodes
                                                                       : std::vector{0.0, 1.0}));
  kind_numbers.push_back(kind_number);
  starts.push_back(
      {starts.back()[0] + dimension * maps.back()->size(), starts.back()[1] + own.offsets.back()});
}

CellGeometry FieldMesh::geometry(std::size_t cell) const
{
  CellGeometry result{*maps[cell], std::vector<Position>(maps[cell]->size())};
  for (std::size_t k = 0; k < result.points.size(); ++k)
    std::copy_n(&coordinates[first_coordinate(cell) + k * dimension], dimension,
                result.points[k].begin());
  return result;
}

std::vector<FieldMesh::Extent> FieldMesh::extents() const
{
  // At the middle: the derivative along each axis, and the value.
  std::map<const LagrangeCell *, std::array<std::vector<double>, 4>> weights;
  std::vector<Extent> result(n_cells());
  for (std::size_t cell = 0; cell < n_cells(); ++cell)
  {
    const CellGeometry map = geometry(cell);
    const UnitCell &unit = map.polynomials.unit_cell();
    auto &own = weights[maps[cell]];
    const unsigned int n_axes = unit.dimension;
    for (unsigned int d = 0; d <= n_axes && own[n_axes].empty(); ++d)
      own[d] = map.polynomials.values(unit.interior().middle,
                                      d < n_axes ? std::optional(d) : std::nullopt);

    auto &[middle, widths, width] = result[cell];
    middle = map.points[0] + map.from_corner(own[n_axes]);
    for (unsigned int d = 0; d < n_axes; ++d)
      widths[d] = length(map.from_corner(own[d])) * (unit.shape == Shape::pyramid && d < 2 ? 2 : 1);
    // Across a simplex, the nodes are closer together than along its longest edge.
    width = unit.is_simplex() ? (widths[0] + widths[1] + widths[2]) / n_axes
                              : *std::max_element(widths.begin(), widths.end());
  }
  return result;
}

const LagrangeCell &FieldMesh::polynomials(std::size_t cell, const DerivedField &field) const
{
  return lobatto_cell(kind(cell).shape,
                      std::max(1U, kind(cell).finest().degree() - (field.is_stress ? 1 : 0)));
}

std::vector<int> FieldMesh::starts_of(const DerivedField &field) const
{
  std::vector<int> list{0};
  for (std::size_t cell = 0; cell < n_cells(); ++cell)
    list.push_back(list.back() +
                   static_cast<int>(field.regions.count(region(cell)) > 0
                                        ? field.components.size() * polynomials(cell, field).size()
                                        : 0));
  return list;
}

Vector FieldMesh::nodal_values(Vector x) const
{
  return sampling ? multiply(*sampling, x) : std::move(x);
}
} // namespace infgmres
