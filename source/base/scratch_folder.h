#pragma once

#include <filesystem>

namespace infgmres
{
/// A new temporary folder, which is removed with all that is in it.
class ScratchFolder
{
public:
  ScratchFolder();
  ScratchFolder(const ScratchFolder &) = delete;
  ScratchFolder &operator=(const ScratchFolder &) = delete;
  ~ScratchFolder();

  std::filesystem::path path;
};
} // namespace infgmres
