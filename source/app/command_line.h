#pragma once

#include <string>
#include <vector>

namespace infgmres
{
struct CommandLine
{
  enum class Action
  {
    run,
    evaluate,
    validate,
    print_parameters,
    print_reference,
    help,
    version
  };

  /// @p arguments are those after the program's name. Throws an InputError if they make no sense.
  explicit CommandLine(const std::vector<std::string> &arguments);

  static std::string usage();

  bool needs_file() const
  {
    return action == Action::run || action == Action::evaluate || action == Action::validate;
  }

  /// Whether it overrides something that a saved basis has fixed. The @p swept names are not fixed.
  bool changes_the_model(const std::vector<std::string> &swept) const;

  Action action = Action::run;
  bool is_resumed = false;
  std::string file;
  /// The folder of --evaluate.
  std::string saved_folder;
  /// Each is "Section/Key=value".
  std::vector<std::string> assignments;
  /// Each is "name=formula".
  std::vector<std::string> definitions;
};
} // namespace infgmres
