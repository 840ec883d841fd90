#include "app/command_line.h"

#include "base/text.h"

#include <infgmres/base/errors.h>

#include <algorithm>
#include <map>

namespace infgmres
{
CommandLine::CommandLine(const std::vector<std::string> &arguments)
{
  const std::map<std::string, Action> actions{{"--validate", Action::validate},
                                              {"--print-parameters", Action::print_parameters},
                                              {"--print-reference", Action::print_reference},
                                              {"--help", Action::help},
                                              {"-h", Action::help},
                                              {"--version", Action::version}};
  for (auto argument = arguments.begin(); argument != arguments.end(); ++argument)
    if (const auto found = actions.find(*argument); found != actions.end())
      action = found->second;
    else if (*argument == "--resume")
      is_resumed = true;
    else if (argument->rfind("--set=", 0) == 0)
      assignments.push_back(argument->substr(6));
    else if (*argument == "--set")
    {
      if (++argument == arguments.end())
        throw InputError("--set needs an assignment, such as --set \"Solver/Method=direct\".");
      assignments.push_back(*argument);
    }
    else if (argument->rfind("--define=", 0) == 0)
      definitions.push_back(argument->substr(9));
    else if (*argument == "--define")
    {
      if (++argument == arguments.end())
        throw InputError("--define needs a definition, such as --define \"sigma=2e4\".");
      definitions.push_back(*argument);
    }
    else if (*argument == "--evaluate")
    {
      if (++argument == arguments.end())
        throw InputError("--evaluate needs the output folder of a run with 'Save basis = true'.");
      action = Action::evaluate;
      saved_folder = *argument;
    }
    else if (argument->rfind('-', 0) == 0)
    {
      std::vector<std::string> known{"--set", "--define", "--evaluate", "--resume"};
      for (const auto &[name, meaning] : actions)
        known.push_back(name);
      throw InputError("unknown option " + quote(*argument) + ". " +
                       suggest_or_list(*argument, known));
    }
    else if (file.empty())
      file = *argument;
    else
      throw InputError("both " + quote(file) + " and " + quote(*argument) +
                       " stand as the parameter file. Give one, and put quotes around an "
                       "assignment with blanks.");

  if (file.empty() && needs_file())
    throw InputError(
        "no parameter file was given. Run 'infgmres FILE.prm', or see 'infgmres --help'.");
}

bool CommandLine::changes_the_model(const std::vector<std::string> &swept) const
{
  for (const std::string &assignment : assignments)
    for (const char *start :
         {"definitions", "model", "geometry model", "discretization", "mesh refinement",
          "output/power boundaries", "output/far field boundary"})
      if (fold(assignment).rfind(start, 0) == 0)
        return true;
  return std::any_of(definitions.begin(), definitions.end(),
                     [&](const std::string &definition)
                     {
                       return std::count(swept.begin(), swept.end(),
                                         trim(definition.substr(0, definition.find('=')))) == 0;
                     });
}

std::string CommandLine::usage()
{
  return R"(Solves A(mu) x(mu) = b for many values of mu, by infinite GMRES.

Usage:
  [mpirun -np N] infgmres FILE.prm [--set "Section/Key=value"]...

A large problem takes all cores by itself, or as many as OMP_NUM_THREADS says.

Options:
  --set "Solver/Method=direct"   override a parameter of the file
  --define "sigma=2e4"           replace one of its Definitions, or fix a swept parameter
  --resume                       go on from what an interrupted run left in its output folder
  --validate                     check the file, mesh and matrices, without solving
  --evaluate DIR                 answer the sweep from the basis saved in the folder DIR
  --print-parameters             print every parameter with its default and meaning
  --print-reference              print the same as Markdown
  --help, --version

Exit codes:
  0  every value was solved
  2  bad input
  3  some value did not converge; all results are still written
  1  anything else
)";
}
} // namespace infgmres
