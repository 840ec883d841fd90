#pragma once

#include "fem/output/field_mesh.h"

namespace infgmres
{
/// How much of a solution's energy in a cell lies in the highest degrees that the cell has.
struct Decay
{
  /// In the highest, and in the one below, as shares of the energy in all cells.
  double last = 0;
  double before = 0;

  /// By how much a further degree should lower the error that the cell causes.
  double ratio() const
  {
    constexpr double slowest = 0.8;
    return last < slowest * before ? last / before : slowest;
  }
};

/**
 * For each of this rank's cells, summed over the @p solutions and their fields. The energy is the
 * square of the gradient, and the part in a degree is what the best approximation of the degree
 * below misses. Collective.
 */
std::vector<Decay> decays_of(const FieldMesh &mesh, const std::vector<Vector> &solutions);
} // namespace infgmres
