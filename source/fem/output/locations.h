#pragma once

#include "fem/output/field_mesh.h"
#include "formula/context.h"

// In which cells some points lie. All functions are collective, and return this rank's cells.
namespace infgmres
{
/// One of the cells that hold a point.
struct Location
{
  std::size_t point;
  std::size_t cell;
  Position unit;
  /// For a face of a sheet, how far the point is from it, relative to its size.
  std::optional<double> gap{};
  /// After best_of(): one over the number of such cells on all ranks.
  double share = 1;
};

/// With a @p log to tell of it, a point may be a little outside the mesh. Throws an InputError if
/// one is further out.
std::vector<Location> locate_points(const FieldMesh &mesh, const std::vector<Setting> &points,
                                    const FormulaReader &formulas, const Communicator &communicator,
                                    Log *log = nullptr);

/// Without sheets, and without an error for a point outside.
std::vector<Location> locate_in_cells(const FieldMesh &mesh, const std::vector<Position> &points,
                                      const Communicator &communicator);

/// Among the cells that @p suit, for each point: the sheets that it lies on, or else the cells that
/// it lies in, or else the nearest sheets.
std::vector<Location> best_of(const std::vector<Location> &found, std::size_t n_points,
                              const Communicator &communicator,
                              const std::function<bool(std::size_t)> &suit);
} // namespace infgmres
