#pragma once

#include <deque>
#include <filesystem>
#include <vector>

namespace infgmres
{
/// The files that a deck includes, and those that they include.
class IncludedFiles
{
public:
  explicit IncludedFiles(const std::filesystem::path &main_file);

  /// Its text, which lasts as long as this object. Throws an InputError.
  std::string_view open(std::string name);

  /// Go back to the file that has included the latest one.
  void close() { open_files.pop_back(); }

private:
  std::filesystem::path folder;
  std::vector<std::filesystem::path> open_files;
  std::deque<std::string> texts;
};
} // namespace infgmres
