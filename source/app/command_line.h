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
    validate,
    print_parameters,
    print_reference,
    help,
    version
  };

  /// @p arguments are those after the program's name. Throws an InputError if they make no sense.
  explicit CommandLine(const std::vector<std::string> &arguments);

  static std::string usage();

  Action action = Action::run;
  std::string file;
  /// Each is "Section/Key=value".
  std::vector<std::string> assignments;
};
} // namespace infgmres
