#include "app/input_files.h"

#include "base/text.h"

#include <boost/container_hash/hash.hpp>

#include <algorithm>
#include <fstream>
#include <sstream>

namespace infgmres
{
namespace fs = std::filesystem;

std::vector<fs::path> files_named_in(const Parameters &parameters)
{
  // There each name is absolute, and ends at a separator or at a word in brackets.
  std::ostringstream written;
  parameters.write(written);
  const std::string text = written.str();
  std::vector<fs::path> files;
  std::size_t end = 0;
  for (std::size_t start = text.find('/'); start != std::string::npos; start = text.find('/', end))
  {
    end = text.find_first_of(";:,|\"\n", start);
    const std::string_view name = std::string_view(text).substr(start, end - start);
    files.emplace_back(trim(name));
    if (const std::size_t bracket = name.rfind('('); bracket != std::string_view::npos)
      files.emplace_back(trim(name.substr(0, bracket)));
  }
  return files;
}

bool is_for_this_process_only(const fs::path &file)
{
  std::error_code ignored;
  const std::string name = fs::absolute(file, ignored).lexically_normal();
  if (name.rfind("/dev/fd/", 0) == 0 || name.rfind("/proc/", 0) == 0 || fs::is_other(file, ignored))
    return true;
  const fs::directory_iterator descriptors("/proc/self/fd", ignored);
  return fs::is_regular_file(file, ignored) &&
         std::any_of(begin(descriptors), end(descriptors),
                     [&](const fs::path &open) { return fs::equivalent(file, open, ignored); });
}

std::size_t hash_of_input(const Parameters &parameters, const std::string &facts)
{
  std::ostringstream written;
  parameters.write(written);
  std::size_t hash = std::hash<std::string>()(written.str() + facts);
  std::string block(1 << 16, '\0');
  for (const fs::path &file : files_named_in(parameters))
    if (std::error_code ignored;
        fs::is_regular_file(file, ignored) && !is_for_this_process_only(file))
      for (std::ifstream in(file, std::ios::binary);
           in.read(block.data(), static_cast<std::streamsize>(block.size())).gcount() > 0;)
        boost::hash_combine(hash, std::hash<std::string_view>()(
                                      {block.data(), static_cast<std::size_t>(in.gcount())}));
  return hash;
}
} // namespace infgmres
