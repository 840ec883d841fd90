#pragma once

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <stdexcept>
#include <string>

namespace infgmres::test
{
inline std::string content_of(const std::filesystem::path &file)
{
  std::ostringstream text;
  text << std::ifstream(file, std::ios::binary).rdbuf();
  return text.str();
}

/// A temporary folder of this process.
class Scratch
{
public:
  Scratch()
  {
    std::string pattern =
        (std::filesystem::temp_directory_path() / "infgmres-test-XXXXXX").string();
    if (mkdtemp(pattern.data()) == nullptr)
      throw std::runtime_error("cannot create " + pattern);
    path = pattern;
  }

  Scratch(const Scratch &) = delete;
  Scratch &operator=(const Scratch &) = delete;

  ~Scratch()
  {
    std::error_code ignored;
    std::filesystem::remove_all(path, ignored);
  }

  std::filesystem::path write(const std::string &name, const std::string &content) const
  {
    std::filesystem::create_directories((path / name).parent_path());
    std::ofstream(path / name, std::ios::binary) << content;
    return path / name;
  }

  std::string read(const std::string &name) const { return content_of(path / name); }
  bool has(const std::string &name) const { return std::filesystem::exists(path / name); }

  std::filesystem::path path;
};
} // namespace infgmres::test
