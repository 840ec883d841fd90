#pragma once

#include "mesh/coarse_mesh.h"
#include "mesh/readers/element_mesh.h"

// The steps from the elements of a file to a coarse mesh, in their order. Their InputErrors
// complete the sentence "'file' ...".
namespace infgmres
{
/// Number the vertices, and label the cells, faces and edges. Faces of no cell are left out, unless
/// they are to @p have_carriers.
CoarseMesh make_cells(const ElementMesh &elements, unsigned int dimension, bool have_carriers);

/// Add the carrier of a @p face, on the side that its normal points away from.
void add_carrier(const CoarseMesh::Cell &face, CoarseMesh &mesh);

/// A face on the boundary, between materials, or in a group.
struct Border
{
  CoarseMesh::Key key;
  /// One of the cells that have it.
  unsigned int cell;
  bool is_outer;
  const UnitCell::Part *face;
};

/// They hold until the cells change.
std::vector<Border> find_borders(const CoarseMesh &mesh);

/// Name the cells and the outer faces at all of whose corners a condition holds, and for a
/// structure also such edges. The InputErrors of this step are whole, and name the condition.
void name_parts(const Conditions &conditions, const std::vector<Border> &borders, bool is_structure,
                CoarseMesh &mesh);

/// For each vertex of a mesh that was cut, the corners of the file's element that it lies between.
using Ancestry = std::vector<std::vector<Position>>;

/// Cut each cell into one cube for each of its corners.
Ancestry cut_into_cubes(CoarseMesh &mesh);

/// Move the borders whose corners, or their ancestors, lie on one of the @p surfaces onto it.
void attach(const std::vector<Surface> &surfaces, const Ancestry &ancestry, CoarseMesh &mesh);

/// Mirror the cells that are inside out. Returns whether there were any.
bool orient(CoarseMesh &mesh, const std::vector<Surface> &surfaces);

/// Give the named inner faces their ids. Along those with the @p slit_names, give each side
/// vertices of its own.
void label_inner_faces(CoarseMesh &mesh, const std::vector<Border> &borders,
                       const std::vector<Setting> &slit_names);
} // namespace infgmres
