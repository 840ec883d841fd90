#pragma once

#include <infgmres/fem/geometry.h>

namespace infgmres
{
/**
 * The active tetrahedra of @p mesh as a coarse mesh that keeps its quality when it is refined once.
 * The curved cells of @p domain are renewed to match.
 *
 * A refined tetrahedron has an octahedron in its middle, which is split along one of its three
 * diagonals. deal.II 9.4 goes by the order of the vertices, in a way that makes the cells flatter
 * with each level and costs half an order of convergence. Here the vertices are ordered so that a
 * cell of the file takes its shortest diagonal, and its descendants form a regular lattice, as in
 * Bey's refinement.
 */
std::unique_ptr<dealii::Triangulation<3>>
turned_for_refinement(const dealii::Triangulation<3> &mesh, Domain &domain);
} // namespace infgmres
