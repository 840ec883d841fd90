#include "base/scratch_folder.h"

#include <infgmres/base/errors.h>

#include <cstdlib>

namespace infgmres
{
ScratchFolder::ScratchFolder()
{
  std::error_code error;
  std::string pattern = (std::filesystem::temp_directory_path(error) / "infgmres-XXXXXX").string();
  if (error || mkdtemp(pattern.data()) == nullptr)
    throw RunError("cannot create a temporary folder. Point TMPDIR to a writable one.");
  path = pattern;
}

ScratchFolder::~ScratchFolder()
{
  std::error_code ignored;
  std::filesystem::remove_all(path, ignored);
}
} // namespace infgmres
