#pragma once

#include "base/communicator.h"
#include "base/log.h"
#include <infgmres/base/parameters.h>

#include <filesystem>

namespace infgmres
{
/**
 * The statements of a .prm file and of those that it includes.
 *
 * The syntax is deal.II's: `set Key = value`, `subsection Name`, `end` and `include file`. A `#`
 * starts a comment unless written `\#`, and a final backslash continues the line.
 */
class ParameterFile
{
public:
  /// Throws an InputError if the syntax is wrong. Collective.
  ParameterFile(const std::filesystem::path &file, const Communicator &communicator);

  /// The last value of a top-level key, which is known before any key is declared.
  Setting top_level(const std::string &key) const;

  /// Give the declared @p parameters their values.
  void apply(Parameters &parameters, Log &log) const;

private:
  struct Statement
  {
    enum class Kind
    {
      set,
      subsection,
      end
    };

    Kind kind;
    /// Its key is the name of the key or subsection.
    Setting setting;
    std::filesystem::path directory;
  };

  void read(const std::filesystem::path &file);
  void parse(std::string_view line, const std::string &origin,
             const std::filesystem::path &directory, std::vector<std::string> &open_sections);

  Communicator communicator;
  std::vector<Statement> statements;
  std::vector<std::string> open_files;
  std::size_t n_files = 0;
};
} // namespace infgmres
