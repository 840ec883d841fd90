#pragma once

#include "base/communicator.h"

#include <cstdint>
#include <string>
#include <vector>

namespace infgmres
{
/// A DataArray of VTK's XML formats, compressed and ready to be written any number of times.
class VtkArray
{
public:
  /// The @p values of each of the @p sharers in turn, of which the first gets the element. @p
  /// Number is float, double, std::int32_t or std::uint8_t.
  template <typename Number>
  VtkArray(const std::string &name, const std::vector<Number> &values, const Communicator &sharers,
           std::size_t n_components = 1)
  {
    const std::vector<Number> all = sharers.concatenate(values);
    const std::string kind = std::is_floating_point_v<Number> ? "Float"
                             : std::is_signed_v<Number>       ? "Int"
                                                              : "UInt";
    describe(name, kind + std::to_string(8 * sizeof(Number)), n_components,
             encode(all.data(), all.size() * sizeof(Number), sharers));
  }

  /// The element for a .vtu file, and the one for a .pvtu file.
  const std::string &element() const { return with_data; }
  const std::string &declaration() const { return without_data; }

  /// The opening tag of a file of this @p type, which says how arrays are encoded.
  static std::string file_header(const std::string &type);

private:
  /// A header with the sizes of the blocks, and then the blocks, each compressed on its own.
  static std::string encode(const void *bytes, std::size_t count, const Communicator &sharers);

  void describe(const std::string &name, const std::string &type, std::size_t n_components,
                const std::string &data);

  std::string with_data;
  std::string without_data;
};
} // namespace infgmres
