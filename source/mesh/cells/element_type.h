#pragma once

#include "mesh/cells/patch.h"
#include "mesh/readers/element_mesh.h"

#include <memory>

namespace infgmres
{
/// Takes the elements of a block from Gmsh's order of the nodes to that of a UnitCell.
class ElementType
{
public:
  explicit ElementType(const ElementMesh::Block &block);

  /// Which of an element's nodes is at this corner of the unit cell.
  unsigned int node_at(unsigned int corner) const;

  /// That of the element with these @p nodes, or null if it is straight.
  std::shared_ptr<Patch> patch(const unsigned int *nodes,
                               const std::vector<Position> &positions) const;

  const UnitCell &cell;

private:
  std::vector<double> weights_from_edges(const Position &unit, std::size_t n_nodes) const;

  const LagrangeCell *basis = nullptr;
  /// For each point of the basis, the weight of each node in the bulge there.
  std::vector<std::vector<double>> weights;
};
} // namespace infgmres
