#include "base/parameter_file.h"

#include "base/text.h"
#include "base/text_file.h"

#include <algorithm>

namespace infgmres
{
namespace
{
struct Statement
{
  std::size_t line;
  std::string text;
};

std::string without_comment(std::string_view line)
{
  std::string text;
  for (std::size_t i = 0; i < line.size() && line[i] != '#'; ++i)
    text += line[line.substr(i, 2) == "\\#" ? ++i : i];
  return std::string(trim(text));
}

/// The non-empty lines, without comments and with continued lines joined.
std::vector<Statement> statements(std::string_view text)
{
  std::vector<Statement> result;
  std::size_t number = 0;
  bool continues = false;
  for (const std::string_view raw_line : split_lines(text))
  {
    ++number;
    std::string line = without_comment(raw_line);
    const bool is_continued = !line.empty() && line.back() == '\\';
    if (is_continued)
      line.pop_back();
    if (continues)
      result.back().text += line;
    else if (is_continued || !line.empty())
      result.push_back({number, line});
    continues = is_continued;
  }
  return result;
}

/// An InputError that already names its file and line.
struct LocatedError : InputError
{
  using InputError::InputError;
};

class Reader
{
public:
  Reader(const Communicator &communicator, Log &log) : communicator(communicator), log(log) {}

  void read(const std::filesystem::path &file, Parameters &top)
  {
    const std::string text = read_text(file, communicator);
    enter(file);
    OpenSections open{{&top, ""}};
    for (const auto &[line, statement] : statements(text))
    {
      const std::string origin = file.string() + ":" + std::to_string(line);
      try
      {
        execute(trim(statement), origin, file.parent_path(), open);
      }
      catch (const LocatedError &)
      {
        throw;
      }
      catch (const InputError &error)
      {
        throw LocatedError(origin + ": " + error.what());
      }
    }
    if (open.size() > 1)
      throw LocatedError(open.back().second + ": this subsection is never closed. Add 'end'.");
    open_files.pop_back();
  }

private:
  /// The sections that we are in, each with the place where it was opened.
  using OpenSections = std::vector<std::pair<Parameters *, std::string>>;

  void enter(const std::filesystem::path &file)
  {
    std::error_code ignored;
    std::string identity = std::filesystem::weakly_canonical(file, ignored).string();
    communicator.broadcast(identity);
    if (std::find(open_files.begin(), open_files.end(), identity) != open_files.end())
      throw InputError(quote(file.string()) + " includes itself. Remove one 'include'.");
    open_files.push_back(identity);
  }

  void execute(std::string_view statement, const std::string &origin,
               const std::filesystem::path &directory, OpenSections &open)
  {
    const std::size_t blank = std::min(statement.find_first_of(" \t"), statement.size());
    const std::string keyword = fold(statement.substr(0, blank));
    const std::string_view rest = trim(statement.substr(blank));
    Parameters &section = *open.back().first;

    if (keyword == "set")
      set(section, rest, origin, directory);
    else if (keyword == "subsection")
      open.emplace_back(&section.section(rest), origin);
    else if (keyword == "include")
      read(directory / rest, section);
    else if (keyword != "end" || !rest.empty())
      throw InputError(
          "cannot understand " + quote(statement) +
          ". A line is 'set Key = value', 'subsection Name', 'end' or 'include file'.");
    else if (open.size() == 1)
      throw InputError("this 'end' closes no subsection. Remove it.");
    else
      open.pop_back();
  }

  void set(Parameters &section, std::string_view assignment, const std::string &origin,
           const std::filesystem::path &directory)
  {
    const std::size_t equals = assignment.find('=');
    if (equals == std::string_view::npos)
      throw InputError("the '=' is missing. Write 'set Key = value'.");
    const std::string_view name = trim(assignment.substr(0, equals));

    // Overriding an included file is what 'include' is for; twice in one file is a slip.
    const auto file_of = [](const std::string &place) { return place.substr(0, place.rfind(':')); };
    const Setting &earlier = section[name];
    if (file_of(earlier.origin()) == file_of(origin))
      log.warn(origin + ": " + earlier.key() + " was already set at " + earlier.origin() +
               ". The later value counts.");
    section.set(name, assignment.substr(equals + 1), origin, directory);
  }

  const Communicator &communicator;
  Log &log;
  std::vector<std::string> open_files;
};
} // namespace

void read_parameter_file(const std::filesystem::path &file, Parameters &parameters,
                         const Communicator &communicator, Log &log)
{
  Reader(communicator, log).read(file, parameters);
}
} // namespace infgmres
