#pragma once

#include "fem/cell_mesh.h"

#include <Epetra_MultiVector.h>

#include <filesystem>

namespace infgmres
{
/// Writes vectors as fields on their mesh, for ParaView.
class FieldWriter
{
public:
  struct Field
  {
    /// With two columns, the arrays are NAME_re, NAME_im and NAME_abs, each followed by the suffix.
    std::string name;
    std::string suffix;
    Epetra_MultiVector values;
  };

  /// @p mesh must outlive the writer. Collective.
  static std::unique_ptr<FieldWriter> create(const CellMesh &mesh, const Epetra_BlockMap &rows);

  virtual ~FieldWriter() = default;

  /// Write a .vtu file for each rank into @p folder. Returns the name of the file to open.
  /// Collective.
  virtual std::string write(const std::vector<Field> &fields, const std::filesystem::path &folder,
                            const std::string &stem) = 0;

  /// What tells the arrays of a source from those of the first.
  static std::string suffix_of(std::size_t source)
  {
    return source == 0 ? "" : "_source" + std::to_string(source + 1);
  }
};
} // namespace infgmres
