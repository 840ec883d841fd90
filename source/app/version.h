#pragma once

#include <string>

namespace infgmres
{
std::string version();
} // namespace infgmres
