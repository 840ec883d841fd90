#pragma once

#include <infgmres/fem/geometry.h>

// What deal.II 9.4 cannot refine, or not well. Each function makes a new coarse mesh of the active
// cells of a whole one, and renews the curved cells of the domain to match.
namespace infgmres
{
template <int dim>
struct Subdivision
{
  std::unique_ptr<dealii::Triangulation<dim>> mesh;
  /// For each of its cells, the index of the active one in which it lies.
  std::vector<unsigned int> parents;
};

/// With each edge in @p n pieces, for cells of any shapes.
template <int dim>
Subdivision<dim> subdivided(const dealii::Triangulation<dim> &mesh, int n, Domain &domain);

/**
 * Halve simplices across their longest edges, until no edge of a cell is longer than the @p longest
 * that is given for it, and the cells fit together again (Rivara, 1984).
 */
template <int dim>
Subdivision<dim> bisected(const dealii::Triangulation<dim> &mesh,
                          const std::vector<double> &longest, Domain &domain);

/// The numbers of its vertices, of which the lower comes first.
using MeshEdge = std::pair<unsigned int, unsigned int>;

/// Cut some edges of simplices, each at a share of its length, and so the cells around them.
template <int dim>
Subdivision<dim> cut_across(const dealii::Triangulation<dim> &mesh,
                            const std::map<MeshEdge, double> &cuts, Domain &domain);

/**
 * The same tetrahedra, turned so that they keep their quality when deal.II refines them once.
 *
 * A refined tetrahedron has an octahedron in its middle, which is split along one of its three
 * diagonals. deal.II 9.4 goes by the order of the vertices, in a way that makes the cells flatter
 * with each level and costs half an order of convergence. Here the vertices are ordered so that a
 * cell of the file takes its shortest diagonal, and its descendants form a regular lattice, as in
 * Bey's refinement.
 */
Subdivision<3> turned_for_refinement(const dealii::Triangulation<3> &mesh, Domain &domain);
} // namespace infgmres
