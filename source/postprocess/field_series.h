#pragma once

#include "fem/output/field_writer.h"

#include <infgmres/postprocess/postprocessor.h>

namespace infgmres
{
/// NAME.pvd and the folder NAME: a series of fields for ParaView. All functions are collective.
class FieldSeries
{
public:
  FieldSeries(const FieldMesh &mesh, const Epetra_BlockMap &rows, const OutputDirectory &output,
              const std::string &name)
      : writer(mesh, rows), output(output), name(name), folder(output.subfolder(name))
  {
  }

  /// Write one time step, into a file with this @p number.
  void add(std::size_t number, double time, const std::vector<FieldWriter::Field> &fields,
           const std::map<std::string, double> &constants);

  void finish() const;

private:
  FieldWriter writer;
  const OutputDirectory &output;
  std::string name;
  std::filesystem::path folder;
  std::string data_sets;
};
} // namespace infgmres
