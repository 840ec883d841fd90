#pragma once

#include <filesystem>

namespace infgmres
{
/// The limits that a container or a batch system has set for this process. Infinity stands for
/// none.
struct ControlGroup
{
  /// From Linux's files for versions 1 and 2, below @p root.
  explicit ControlGroup(const std::filesystem::path &root = "/");

  double bytes;
  double cores;
};
} // namespace infgmres
