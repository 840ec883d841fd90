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
} // namespace

std::string VtkArray::encode(const void *bytes, std::size_t count, const Communicator &sharers)
{
  constexpr std::size_t block_size = 1 << 19;
  const std::size_t n_blocks = (count + block_size - 1) / block_size;
  const auto start_of = [&](int rank) { return n_blocks * rank / sharers.size() * block_size; };
  std::vector<std::uint64_t> lengths;
  std::vector<Bytef> blocks;
  for (std::size_t start = start_of(sharers.rank()); start < start_of(sharers.rank() + 1);
       start += block_size)
  {
    const std::size_t used = blocks.size();
    uLongf length = compressBound(block_size);
    blocks.resize(used + length);
    if (compress2(&blocks[used], &length, static_cast<const Bytef *>(bytes) + start,
                  std::min(block_size, count - start), Z_BEST_SPEED) != Z_OK)
      throw std::bad_alloc();
    blocks.resize(used + length);
    lengths.push_back(length);
  }

  std::vector<std::uint64_t> header = sharers.concatenate_on_root(lengths);
  header.insert(header.begin(), {n_blocks, block_size, count % block_size});
  blocks = sharers.concatenate_on_root(blocks);
  return base64(header.data(), header.size() * sizeof(header[0])) +
         base64(blocks.data(), blocks.size());
}

void VtkArray::describe(const std::string &name, const std::string &type, std::size_t n_components,
                        const std::string &data)
{
  const std::string attributes = " type=\"" + type + "\" Name=\"" + name +
                                 "\" NumberOfComponents=\"" + std::to_string(n_components) + "\"";
  without_data = "<PDataArray" + attributes + "/>\n";
  with_data = "<DataArray" + attributes + " format=\"binary\">\n" + data + "\n</DataArray>\n";
}

std::string VtkArray::file_header(const std::string &type)
{
  constexpr bool is_little = boost::endian::order::native == boost::endian::order::little;
  return "<?xml version=\"1.0\"?>\n<VTKFile type=\"" + type + "\" version=\"1.0\" byte_order=\"" +
         (is_little ? "Little" : "Big") +
         "Endian\" header_type=\"UInt64\" compressor=\"vtkZLibDataCompressor\">\n";
}
} // namespace infgmres
