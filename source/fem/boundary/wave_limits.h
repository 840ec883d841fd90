#pragma once

#include "base/communicator.h"
#include "fem/assembly/system_piece.h"
#include "fem/boundary/layers.h"

namespace infgmres
{
/// The limits beyond which the waves are too short for @p mesh, or too long for the @p layers.
/// Collective.
std::vector<Limit> wave_limits(const Coefficient &wave_number_squared, const FieldMesh &mesh,
                               const std::vector<Layer> &layers,
                               const std::vector<SweepPoint> &values,
                               const Communicator &communicator);
} // namespace infgmres
