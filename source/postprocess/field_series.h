#pragma once

#include "fem/output/field_writer.h"
#include "postprocess/sweep_grid.h"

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

/// The constants that say at which @p point a field is.
std::map<std::string, double> constants_for(const SweepPoint &point, const SweepGrid &grid,
                                            bool are_listed = false);

/// For how many values the key "Fields" asks.
std::size_t read_field_count(const Parameters &output, const FormulaReader &formulas);
} // namespace infgmres
