#pragma once

#include <infgmres/base/errors.h>

#include <filesystem>
#include <string>
#include <utility>
#include <vector>

namespace infgmres
{
/**
 * The value of a parameter, or a piece of it, together with the place where the user wrote it.
 * Whoever finds fault with it, however late, can thus name the file, line and key.
 */
class Setting
{
public:
  Setting() = default;

  /**
   * @p origin is "file:line", or empty for a default. File names in @p text are relative to
   * @p directory.
   */
  Setting(std::string key, std::string text, std::string origin = "",
          std::filesystem::path directory = "");

  const std::string &text() const { return value; }
  const std::string &key() const { return full_key; }
  const std::string &origin() const { return place; }
  bool empty() const { return value.empty(); }

  /// Where this piece starts in the whole value, counting from 1.
  std::size_t column() const { return offset + 1; }

  /// Whether the text is @p word, whatever its case and spacing.
  bool is(const std::string &word) const;

  /// The position of the text among @p choices.
  std::size_t choice(const std::vector<std::string> &choices) const;

  bool flag() const;

  /// The text as a file name, which may stand in quotes.
  std::filesystem::path path() const;

  /// A file that the text names among other things.
  std::filesystem::path path_of(const std::string &name) const { return directory / name; }

  /// The trimmed piece that starts at @p start.
  Setting piece(std::size_t start, std::size_t length = std::string::npos) const;

  /// The pieces between those @p separator characters that stand outside parentheses and quotes.
  std::vector<Setting> split(char separator) const;

  /// The non-empty pieces between semicolons.
  std::vector<Setting> items() const;

  /// What stands before and after the first @p separator. @p form shows the user what is expected.
  std::pair<Setting, Setting> split_once(char separator, const std::string &form) const;

  /// The @p count arguments of "name(a, b, ...)". @p form shows the user what is expected.
  std::vector<Setting> arguments(std::size_t count, const std::string &form) const;

  /// Throw an InputError that reads "file:line: key: cause".
  [[noreturn]] void fail(const std::string &cause) const;

  /// Return what @p work returns, and lay any InputError that it throws at this setting's door.
  template <typename Work>
  auto blame(const Work &work) const -> decltype(work())
  {
    try
    {
      return work();
    }
    catch (const InputError &error)
    {
      fail(error.what());
    }
  }

private:
  std::string full_key;
  std::string value;
  std::string place;
  std::filesystem::path directory;
  std::size_t offset = 0;
};
} // namespace infgmres
