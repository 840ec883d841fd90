#pragma once

#include "base/decks/included_files.h"
#include "mesh/readers/formats.h"

#include <infgmres/base/errors.h>

#include <deque>

namespace infgmres
{
/// The keywords of an Abaqus input file and of those that it includes, each with its lines of data.
class AbaqusDeck
{
public:
  struct Line
  {
    std::string_view text;
    /// Null for the main file.
    const std::string *file;
    std::size_t number;

    /// What stands between its commas, without quotes. A final comma adds nothing.
    std::vector<std::string_view> fields() const;
    std::string place() const;
  };

  struct Card
  {
    Line line;
    /// The keyword and the names of the parameters are in lower case, without blanks.
    std::string keyword;
    std::map<std::string, std::string> parameters;
    std::vector<Line> data;

    bool has(const std::string &name) const { return parameters.count(name) > 0; }
    std::string operator[](const std::string &name) const
    {
      return has(name) ? parameters.at(name) : "";
    }
  };

  explicit AbaqusDeck(const MeshSource &source);

  const std::vector<Card> &cards() const { return all; }

  /// The bytes of all its files.
  std::size_t size() const { return n_bytes; }

private:
  void read(std::string_view text, const std::string *file);
  void include(const std::string &name, const Line &line);

  IncludedFiles files;
  /// Those that the lines point to.
  std::deque<std::string> names;
  std::vector<Card> all;
  std::size_t n_bytes = 0;
};
} // namespace infgmres
