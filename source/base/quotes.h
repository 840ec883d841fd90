#pragma once

#include <cstring>
#include <string>

namespace infgmres
{
/// Where the text in quotes ends that starts at @p start, or else that start. The sign for inches
/// follows a number, and starts nothing.
inline std::size_t end_of_quoted(const std::string &text, std::size_t start)
{
  if (text[start] != '"' || (start > 0 && std::strchr(" \t(;,", text[start - 1]) == nullptr))
    return start;
  const std::size_t end = text.find('"', start + 1);
  return end == std::string::npos ? start : end;
}

/// The first such @p letter that is not in quotes, as those of a file's name are, or else npos.
inline std::size_t find_unquoted(const std::string &text, char letter)
{
  for (std::size_t k = 0; k < text.size(); k = end_of_quoted(text, k) + 1)
    if (text[k] == letter)
      return k;
  return std::string::npos;
}
} // namespace infgmres
