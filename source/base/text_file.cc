#include "base/text_file.h"

#include "base/machine.h"
#include "base/text.h"

#include <infgmres/base/errors.h>

#include <boost/iostreams/device/array.hpp>
#include <boost/iostreams/filter/gzip.hpp>
#include <boost/iostreams/filtering_stream.hpp>
#include <boost/locale/encoding_utf.hpp>

#include <cerrno>
#include <cstring>
#include <fstream>
#include <sstream>

namespace infgmres
{
namespace
{
/// A file is parsed in memory, which takes several times its size.
std::string read_all(std::istream &stream, std::uintmax_t known_size)
{
  const double most = total_memory(Communicator(MPI_COMM_SELF)) / 8;
  std::string bytes;
  std::vector<char> buffer(1 << 16);
  while (static_cast<double>(std::max<std::uintmax_t>(known_size, bytes.size())) <= most)
  {
    if (stream.read(buffer.data(), static_cast<std::streamsize>(buffer.size())).gcount() == 0)
      return bytes;
    bytes.append(buffer.data(), stream.gcount());
  }
  throw InputError("it has more than " + rounded_text(most / 1e9, 2) +
                   " GB, an eighth of the memory. Use a machine with more");
}

std::string unzipped(const std::string &bytes)
{
  boost::iostreams::filtering_istream stream;
  stream.push(boost::iostreams::gzip_decompressor());
  stream.push(boost::iostreams::array_source(bytes.data(), bytes.size()));
  std::string text = read_all(stream, 0);
  if (stream.bad())
    throw InputError("it is a gzip file that is damaged or cut off. Copy it again");
  return text;
}

std::string from_utf16(std::string_view bytes, bool big_endian)
{
  std::u16string units(bytes.size() / 2, u'\0');
  for (std::size_t i = 0; i < units.size(); ++i)
  {
    const auto high = static_cast<unsigned char>(bytes[2 * i + (big_endian ? 0 : 1)]);
    const auto low = static_cast<unsigned char>(bytes[2 * i + (big_endian ? 1 : 0)]);
    units[i] = static_cast<char16_t>(high * 256 + low);
  }
  return boost::locale::conv::utf_to_utf<char>(units);
}
} // namespace

std::string read_bytes(const std::filesystem::path &file)
{
  const auto refuse = [&](const std::string &cause)
  { return InputError("cannot read " + quote(file.string()) + ": " + cause + "."); };

  std::error_code ignored;
  const std::filesystem::file_status status = std::filesystem::status(file, ignored);
  if (std::filesystem::is_directory(status))
    throw refuse("it is a folder. Name a file");
  if (std::filesystem::is_character_file(status) || std::filesystem::is_block_file(status))
    throw refuse("it is a device. Name a file");
  std::ifstream stream(file, std::ios::binary);
  if (!stream)
    throw refuse(std::strerror(errno));
  try
  {
    std::string bytes = read_all(stream, std::filesystem::is_regular_file(status)
                                             ? std::filesystem::file_size(file, ignored)
                                             : 0);
    if (stream.bad())
      throw InputError(std::strerror(errno));
    return bytes.rfind("\x1F\x8B", 0) == 0 ? unzipped(bytes) : std::move(bytes);
  }
  catch (const InputError &error)
  {
    throw refuse(error.what());
  }
}

std::string read_text(const std::filesystem::path &file)
{
  std::string text = read_bytes(file);
  if (text.rfind("\xFF\xFE", 0) == 0 || text.rfind("\xFE\xFF", 0) == 0)
    text = from_utf16(text, text[0] == '\xFE');
  if (text.rfind("\xEF\xBB\xBF", 0) == 0)
    text.erase(0, 3);
  if (text.find('\0') != std::string::npos)
    throw InputError(quote(file.string()) + " is not a text file. Save it as UTF-8 text.");
  return text;
}

std::string read_text(const std::filesystem::path &file, const Communicator &communicator)
{
  std::string text;
  communicator.on_root([&] { text = read_text(file); });
  communicator.broadcast(text);
  return text;
}

void write_file(const std::filesystem::path &file, const std::function<void(std::ostream &)> &write,
                bool append)
{
  std::ofstream stream;
  stream.exceptions(std::ios::failbit | std::ios::badbit);
  try
  {
    stream.open(file, std::ios::binary | (append ? std::ios::app : std::ios::trunc));
    write(stream);
    stream.close();
  }
  catch (const std::ios::failure &)
  {
    throw RunError("cannot write " + quote(file.string()) + ": " + std::strerror(errno) + ".");
  }
}
} // namespace infgmres
