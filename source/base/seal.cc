#include "base/seal.h"

#include "base/text_file.h"

#include <zlib.h>

#include <fstream>
#include <iomanip>
#include <sstream>

namespace infgmres
{
namespace
{
constexpr std::size_t seal_length = 15;

/// The seal for the next @p length bytes of @p stream.
std::string seal_of(std::istream &stream, std::uintmax_t length)
{
  std::vector<char> buffer(1 << 20);
  uLong sum = crc32(0, nullptr, 0);
  while (length > 0 &&
         stream.read(buffer.data(),
                     static_cast<std::streamsize>(std::min<std::uintmax_t>(length, buffer.size()))))
  {
    sum = crc32(sum, reinterpret_cast<const Bytef *>(buffer.data()), stream.gcount());
    length -= stream.gcount();
  }
  std::ostringstream text;
  text << "CRC32 " << std::hex << std::setw(8) << std::setfill('0') << sum << '\n';
  return text.str();
}
} // namespace

void seal(const std::filesystem::path &file)
{
  std::ifstream stream(file, std::ios::binary);
  const std::string line = seal_of(stream, std::filesystem::file_size(file));
  write_file(
      file, [&](std::ostream &out) { out << line; }, true);
}

bool has_intact_seal(const std::filesystem::path &file)
{
  const std::uintmax_t size = std::filesystem::file_size(file);
  if (size < seal_length)
    return false;
  std::ifstream stream(file, std::ios::binary);
  const std::string expected = seal_of(stream, size - seal_length);
  std::string found(seal_length, ' ');
  return stream.read(found.data(), seal_length) && found == expected;
}
} // namespace infgmres
