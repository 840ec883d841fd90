#pragma once

#include "base/communicator.h"

#include <infgmres/base/setting.h>

namespace infgmres
{
/// Load the shared libraries in @p list, whose plugins then register themselves. Collective.
void load_plugins(const Setting &list, const Communicator &communicator);

/// The resolver for such a list.
std::string absolute_library_names(const Setting &list);
} // namespace infgmres
