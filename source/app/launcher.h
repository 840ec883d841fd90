#pragma once

#include "formula/context.h"

namespace infgmres
{
/**
 * Starts the program again under Open MPI's mpirun, if it is on its own and the problem turns out
 * to be large. So the mesh, the assembly and the solver all use all cores, in the one way that they
 * know.
 */
class Launcher
{
public:
  /// What the lookout throws, so that the run lets go of its output folder.
  struct Restart
  {
    int n_ranks;
  };

  /// Make it before MPI starts, which changes the environment.
  Launcher(int argc, char **argv);

  /// For a run of the parameter @p file. It tells @p log what it does.
  Lookout lookout(const std::string &file, Log &log) const;

  /// Replace this process by mpirun. Returns only if that fails.
  void restart(int n_ranks) const;

  /// Whether restart() has made this process, and its output then went to a terminal.
  static bool has_passed_on_terminal();

private:
  /// Whether mpirun can start so many processes here.
  bool works(int n_ranks) const;

  /// Replace this process by mpirun with that @p command.
  void execute(int n_ranks, const std::vector<std::string> &command) const;

  std::vector<std::string> arguments;
  std::vector<std::string> environment;
};

/// How many ranks pay for their start, with so many @p cores and @p bytes of memory.
int ranks_for(const Forecast &forecast, int cores, double bytes);
} // namespace infgmres
