#pragma once

#include "mesh/cells/lagrange_cell.h"

namespace infgmres
{
/// One of a space's basis functions, in one cell.
struct LocalFunction
{
  bool lies_on(unsigned int face) const { return (faces >> face) % 2 == 1; }

  /// The first in which it is not zero.
  unsigned int component;
  /// In the unit cell, if it has one.
  Position node;
  /// A bit for each face on which its unknown lies.
  unsigned int faces;
  /// It is this combination of the shape functions of the cell's element.
  std::vector<std::pair<unsigned int, double>> shapes;
  /// If we number the unknowns ourselves, what the node stands for.
  const Lattice::Point *place = nullptr;
};

/// A function for each unknown of a cell.
using LocalBasis = std::vector<LocalFunction>;

/// For each component, the degree of each part of the unit cell.
using PartDegrees = std::vector<std::vector<unsigned int>>;

/**
 * For a cell whose edges and faces may have lower @p degrees than its interior, as a neighbor of a
 * lower degree asks. Its element has the Lagrange polynomials of the interior's degree, component
 * after component. If no part has a lower one, the basis is just those.
 */
LocalBasis lagrange_basis(Shape shape, const PartDegrees &degrees);

/// For each node of the degree @p to, the weights that are not zero of those of the degree @p from.
using Interpolation = std::vector<std::vector<std::pair<unsigned int, double>>>;
const Interpolation &interpolation(Shape shape, unsigned int from, unsigned int to);
} // namespace infgmres
