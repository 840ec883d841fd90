#pragma once

#include "mesh/readers/element_mesh.h"

namespace infgmres
{
/// A file that is to be read as a mesh.
struct MeshSource
{
  std::filesystem::path path;
  std::string bytes;
  /// A folder for Gmsh's copy.
  std::filesystem::path scratch;
};

struct MeshFormat
{
  /// As in "an Abaqus file".
  const char *name;
  ElementMesh (*read)(const MeshSource &);
};

/**
 * The format of @p source, by its content where that tells, and else by its ending. Unless the file
 * is binary, its bytes become plain UTF-8 text.
 *
 * The InputError for a format that has no reader completes the sentence "'file' ...".
 */
MeshFormat recognize(MeshSource &source);

// The readers. Each InputError gives the place, the cause and a remedy.
ElementMesh read_abaqus(const MeshSource &source);
ElementMesh read_ansys(const MeshSource &source);
ElementMesh read_comsol(const MeshSource &source);
ElementMesh read_medit(const MeshSource &source);
ElementMesh read_nastran(const MeshSource &source);
ElementMesh read_ucd(const MeshSource &source);
ElementMesh read_unv(const MeshSource &source);
ElementMesh read_vtk(const MeshSource &source);
ElementMesh read_vtu(const MeshSource &source);
ElementMesh read_xdmf(const MeshSource &source);

/// This one may crash or loop on a damaged file.
ElementMesh read_gmsh(const MeshSource &source);
} // namespace infgmres
