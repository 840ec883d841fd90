#include "app/launcher.h"

#include "app/mpi_session.h"
#include "base/machine.h"
#include "base/text.h"

#include <fcntl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <filesystem>
#include <iostream>

namespace infgmres
{
namespace
{
#if defined(OPEN_MPI)
constexpr bool has_open_mpi = true;
#else
constexpr bool has_open_mpi = false;
#endif

/// Not so a pipe, or a name such as /dev/stdin that means something else in each process.
bool can_be_read_again(const std::filesystem::path &file)
{
  std::error_code ignored;
  const std::string name = std::filesystem::absolute(file, ignored).lexically_normal();
  return std::filesystem::is_regular_file(file, ignored) && name.rfind("/dev/std", 0) != 0 &&
         name.rfind("/dev/fd/", 0) != 0 && name.rfind("/proc/", 0) != 0;
}

/// The cores that the program may take, which the usual variables for threads can limit.
int allowed_cores()
{
  long cores = std::min(cores_per_rank(Communicator()), physical_cores());
  for (const char *variable : {"OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"})
    if (const char *limit = std::getenv(variable))
      cores = std::clamp(std::strtol(limit, nullptr, 10), 1L, cores);
  return static_cast<int>(cores);
}

std::vector<char *> pointers_to(std::vector<std::string> &texts)
{
  std::vector<char *> pointers(texts.size() + 1);
  std::transform(texts.begin(), texts.end(), pointers.begin(),
                 [](std::string &text) { return text.data(); });
  return pointers;
}

void connect_to_nothing(int descriptor)
{
  dup2(open("/dev/null", O_RDWR | O_CLOEXEC), descriptor);
}
} // namespace

int ranks_for(const Forecast &forecast, int cores, double bytes)
{
  // So many entries are about half a second of work, which is what a second start takes.
  constexpr double least_entries = 5e5;
  constexpr double bytes_for_libraries = 150e6;
  constexpr double share_for_copies = 0.2;
  const double further_ranks_that_fit =
      share_for_copies * bytes / (bytes_for_libraries + forecast.bytes_on_each_rank);
  return static_cast<int>(std::clamp<double>(
      std::min(forecast.matrix_entries / least_entries, 1 + further_ranks_that_fit), 1, cores));
}

Launcher::Launcher(int argc, char **argv) : arguments(argv + std::min(argc, 1), argv + argc)
{
  for (char **variable = environ; *variable != nullptr; ++variable)
    environment.emplace_back(*variable);
}

Lookout Launcher::lookout(const std::string &file, Log &log) const
{
  // mpirun takes a lone colon for the start of another program.
  const bool is_possible = has_open_mpi && !was_launched() && can_be_read_again(file) &&
                           std::count(arguments.begin(), arguments.end(), ":") == 0;
  return [this, &log, cores = is_possible ? allowed_cores() : 1](const Forecast &forecast) mutable
  {
    const int n_ranks = cores > 1 ? ranks_for(forecast, cores, total_memory(Communicator())) : 1;
    if (n_ranks == 1)
      return;
    if (works(n_ranks))
    {
      log.print("The problem is large, so the run starts again on " + count_of(n_ranks, "core") +
                ".");
      throw Restart{n_ranks};
    }
    log.print("The run stays in one process, since " INFGMRES_LAUNCHER " does not work here.");
    cores = 1;
  };
}

bool Launcher::works(int n_ranks) const
{
  const pid_t child = fork();
  if (child == 0)
  {
    constexpr unsigned int patient_seconds = 10;
    connect_to_nothing(STDOUT_FILENO);
    connect_to_nothing(STDERR_FILENO);
    alarm(patient_seconds);
    execute(n_ranks, {"true"});
    std::_Exit(1);
  }
  int status = 1;
  return child > 0 && waitpid(child, &status, 0) == child && status == 0;
}

void Launcher::restart(int n_ranks) const
{
  std::error_code ignored;
  std::vector<std::string> command{std::filesystem::read_symlink("/proc/self/exe", ignored)};
  command.insert(command.end(), arguments.begin(), arguments.end());
  std::cout.flush();
  execute(n_ranks, command);
}

void Launcher::execute(int n_ranks, const std::vector<std::string> &command) const
{
  const std::string count = std::to_string(n_ranks);
  std::vector<std::string> words{INFGMRES_LAUNCHER,
                                 "--quiet",
                                 "--allow-run-as-root",
                                 "--host",
                                 "localhost:" + count,
                                 "-np",
                                 count};
  words.insert(words.end(), command.begin(), command.end());

  // Other programs may want the same cores, so the ranks are neither bound to them nor spin on
  // them.
  std::vector<std::string> variables = environment;
  variables.insert(
      variables.end(),
      {std::string(self_start_variable) + (isatty(STDOUT_FILENO) != 0 ? "=terminal" : "=file"),
       "OMPI_MCA_hwloc_base_binding_policy=none", "OMPI_MCA_mpi_yield_when_idle=1",
       "OMPI_MCA_plm=isolated", "OMPI_MCA_oob_tcp_if_include=lo"});

  // mpirun would read away what is meant for the shell's next command.
  connect_to_nothing(STDIN_FILENO);
  execve(INFGMRES_LAUNCHER, pointers_to(words).data(), pointers_to(variables).data());
}

bool Launcher::has_passed_on_terminal()
{
  return is_self_started() && std::getenv(self_start_variable) == std::string("terminal");
}
} // namespace infgmres
