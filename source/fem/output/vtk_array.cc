#include "fem/output/vtk_array.h"

#include <boost/beast/core/detail/base64.hpp>
#include <boost/endian/conversion.hpp>

#include <zlib.h>

namespace infgmres
{
namespace
{
std::string base64(const void *bytes, std::size_t count)
{
  namespace coder = boost::beast::detail::base64;
  std::string text(coder::encoded_size(count), '\0');
  coder::encode(text.data(), bytes, count);
  return text;
}

/// A header with the sizes of the blocks, and then the blocks, each compressed on its own.
std::string encode(const Bytef *bytes, std::size_t count)
{
  constexpr std::size_t block_size = 1 << 20;
  std::vector<std::uint64_t> header{(count + block_size - 1) / block_size, block_size,
                                    count % block_size};
  std::vector<Bytef> blocks;
  for (std::size_t start = 0; start < count; start += block_size)
  {
    const std::size_t used = blocks.size();
    uLongf length = compressBound(block_size);
    blocks.resize(used + length);
    if (compress2(&blocks[used], &length, bytes + start, std::min(block_size, count - start),
                  Z_BEST_SPEED) != Z_OK)
      throw std::bad_alloc();
    blocks.resize(used + length);
    header.push_back(length);
  }
  return base64(header.data(), header.size() * sizeof(header[0])) +
         base64(blocks.data(), blocks.size());
}
} // namespace

VtkArray::VtkArray(const std::string &name, const std::string &kind, std::size_t width,
                   const void *values, std::size_t count, std::size_t n_components)
{
  const std::string attributes = " type=\"" + kind + std::to_string(8 * width) + "\" Name=\"" +
                                 name + "\" NumberOfComponents=\"" + std::to_string(n_components) +
                                 "\"";
  without_data = "<PDataArray" + attributes + "/>\n";
  with_data = "<DataArray" + attributes + " format=\"binary\">\n" +
              encode(static_cast<const Bytef *>(values), count * width) + "\n</DataArray>\n";
}

std::string VtkArray::file_header(const std::string &type)
{
  constexpr bool is_little = boost::endian::order::native == boost::endian::order::little;
  return "<?xml version=\"1.0\"?>\n<VTKFile type=\"" + type + "\" version=\"1.0\" byte_order=\"" +
         (is_little ? "Little" : "Big") +
         "Endian\" header_type=\"UInt64\" compressor=\"vtkZLibDataCompressor\">\n";
}
} // namespace infgmres
