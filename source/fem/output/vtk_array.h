#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace infgmres
{
/// A DataArray of VTK's XML formats, compressed and ready to be written any number of times.
class VtkArray
{
public:
  /// @p Number is float, double, std::int32_t or std::uint8_t.
  template <typename Number>
  VtkArray(const std::string &name, const std::vector<Number> &values, std::size_t n_components = 1)
      : VtkArray(name,
                 std::is_floating_point_v<Number> ? "Float"
                 : std::is_signed_v<Number>       ? "Int"
                                                  : "UInt",
                 sizeof(Number), values.data(), values.size(), n_components)
  {
  }

  /// The element for a .vtu file, and the one for a .pvtu file.
  const std::string &element() const { return with_data; }
  const std::string &declaration() const { return without_data; }

  /// The opening tag of a file of this @p type, which says how arrays are encoded.
  static std::string file_header(const std::string &type);

private:
  VtkArray(const std::string &name, const std::string &kind, std::size_t width, const void *values,
           std::size_t count, std::size_t n_components);

  std::string with_data;
  std::string without_data;
};
} // namespace infgmres
