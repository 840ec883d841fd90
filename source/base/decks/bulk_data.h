#pragma once

#include <array>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <string>
#include <vector>

// Nastran's bulk data, in small, large and free fields.
namespace infgmres
{
/// A name in lower case and its fields, with all continuations. A blank field is 0.
struct BulkEntry
{
  std::string name;
  std::vector<std::string> fields;

  std::string_view operator[](std::size_t k) const
  {
    return k < fields.size() ? std::string_view(fields[k]) : "";
  }
  std::int64_t integer(std::size_t k) const;
  double number(std::size_t k) const;
  std::array<double, 3> position(std::size_t k) const
  {
    return {number(k), number(k + 1), number(k + 2)};
  }
};

/**
 * Hand on each entry in the @p text of a @p file and in the files that it includes, and each line
 * that is a comment. InputErrors get their place. Returns whether there is an ENDDATA.
 */
bool read_bulk_data(const std::filesystem::path &file, std::string_view text,
                    const std::function<void(const BulkEntry &)> &take_entry,
                    const std::function<void(std::string_view)> &take_comment);
} // namespace infgmres
