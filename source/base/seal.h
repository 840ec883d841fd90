#pragma once

#include <filesystem>

// A file is sealed by a last line "CRC32 89abcdef" that has the checksum of all bytes before it.
namespace infgmres
{
void seal(const std::filesystem::path &file);
bool has_intact_seal(const std::filesystem::path &file);
} // namespace infgmres
