#pragma once

#include "fem/adaptivity/mark.h"
#include "fem/output/field_mesh.h"

#include <Epetra_Import.h>

namespace infgmres
{
/// This rank's cells, then the others' cells that they touch, and which touch which.
struct Neighborhood
{
  /// Face 2 d of a cell is the one at which its coordinate d is 0.
  struct Contact
  {
    std::size_t cell;
    unsigned int face;
    std::size_t neighbor;
    unsigned int neighbor_face;
  };

  FieldMesh mesh;
  std::size_t n_own_cells = 0;
  std::vector<Contact> contacts;
};

/**
 * Estimates the error of a solution in the H1 seminorm, for any PDE.
 *
 * For tensor-product elements of degree p, the leading error is a known multiple of h^p times the
 * derivative of order p + 1 along each axis of a cell. That derivative comes from the difference
 * between neighbors in the derivative of order p. Of a cell's two sides the smoother one counts, so
 * the kink at an interface between materials is not taken for an error.
 *
 * That leading term misses most of the error at a singular corner, which gets a term of its own.
 */
class ErrorEstimator
{
public:
  /// Collective.
  ErrorEstimator(Neighborhood neighborhood, const Epetra_BlockMap &rows);

  /// For each of this rank's cells, its squared error over ‖u‖² in H1. Fields with regions of their
  /// own may have units of their own, so each is measured against itself. Collective.
  std::vector<double> operator()(const Vector &x) const;

private:
  /// Of one component along one axis of one cell.
  struct Profile
  {
    /// The mean of the derivative of order p.
    Complex highest;
    /// The mean squares of u and of its first derivative.
    double value;
    double slope;
  };

  std::vector<Profile> profiles(const Vector &ghosted, std::size_t component) const;
  void add_errors(const std::vector<Profile> &all, std::size_t component,
                  std::vector<double> &squares) const;
  void add_corner_errors(const Vector &ghosted, std::size_t component,
                         std::vector<double> &squares) const;
  double volume(std::size_t cell) const;

  Neighborhood cells;
  std::vector<FieldMesh::Extent> extents;
  Epetra_Import import;
  double domain_size = 0;
};

/**
 * Mark for refinement the fewest cells that hold this @p fraction of the sum of all @p squares, and
 * for coarsening those that would not be marked even then. Cells with nearly the same error get the
 * same mark, so that the marks do not depend on rounding or on the number of ranks. Collective.
 */
std::vector<Mark> mark_cells(const std::vector<double> &squares, double fraction,
                             const FieldMesh &mesh, const Epetra_BlockMap &rows);
} // namespace infgmres
