#pragma once

#include "fem/port.h"
#include "models/outputs.h"

namespace infgmres
{
/**
 * Report the amplitude of each wave that leaves through a port and, if waves come in, the
 * reflection and transmission. @p incident has a wave for each source, or none.
 */
void add_scattering_outputs(const std::vector<Port> &ports,
                            const std::vector<IncidentMode> &incident, Outputs &outputs);
} // namespace infgmres
