#include <infgmres/base/setting.h>

#include "base/quotes.h"
#include "base/text.h"

#include <algorithm>
#include <functional>

namespace infgmres
{
Setting::Setting(std::string key, std::string text, std::string origin,
                 std::filesystem::path directory)
    : full_key(std::move(key)), value(std::move(text)), place(std::move(origin)),
      directory(std::move(directory))
{
}

bool Setting::is(const std::string &word) const
{
  return fold(value) == fold(word);
}

std::size_t Setting::choice(const std::vector<std::string> &choices) const
{
  for (std::size_t i = 0; i < choices.size(); ++i)
    if (is(choices[i]))
      return i;
  fail("unknown choice " + quote(value) + ". " + suggest_or_list(value, choices));
}

bool Setting::flag() const
{
  return choice({"false", "true", "no", "yes", "off", "on"}) % 2 == 1;
}

std::filesystem::path Setting::path() const
{
  if (empty())
    fail("a file name is missing.");
  return directory / (end_of_quoted(value, 0) + 1 == value.size() && value.size() > 1
                          ? value.substr(1, value.size() - 2)
                          : value);
}

Setting Setting::piece(std::size_t start, std::size_t length) const
{
  const std::string_view part = std::string_view(value).substr(start, length);
  Setting result(full_key, std::string(trim(part)), place, directory);
  result.offset = offset + start + std::min(part.find_first_not_of(" \t"), part.size());
  return result;
}

std::vector<Setting> Setting::split(char separator) const
{
  std::vector<Setting> pieces;
  std::size_t start = 0;
  int depth = 0;
  for (std::size_t i = 0; i < value.size(); i = end_of_quoted(value, i) + 1)
    if (value[i] == '(')
      ++depth;
    else if (value[i] == ')')
      --depth;
    else if (value[i] == separator && depth <= 0)
    {
      pieces.push_back(piece(start, i - start));
      start = i + 1;
    }
  pieces.push_back(piece(start));
  return pieces;
}

std::vector<Setting> Setting::items() const
{
  std::vector<Setting> pieces = split(';');
  pieces.erase(std::remove_if(pieces.begin(), pieces.end(), std::mem_fn(&Setting::empty)),
               pieces.end());
  return pieces;
}

std::pair<Setting, Setting> Setting::split_once(char separator, const std::string &form) const
{
  const std::size_t position = find_unquoted(value, separator);
  if (position == std::string::npos)
    fail(quote(value) + " has no '" + separator + "'. Write it as " + form + ".");
  return {piece(0, position), piece(position + 1)};
}

std::vector<Setting> Setting::arguments(std::size_t count, const std::string &form) const
{
  const std::size_t open = value.find('(');
  const bool is_closed = open != std::string::npos && value.back() == ')';
  std::vector<Setting> pieces =
      is_closed ? piece(open + 1, value.size() - open - 2).split(',') : std::vector<Setting>();
  if (pieces.size() != count)
    fail(quote(value) + " is not of the form " + form);
  return pieces;
}

void Setting::fail(const std::string &cause) const
{
  throw InputError((place.empty() ? "" : place + ": ") + full_key + ": " + cause);
}
} // namespace infgmres
