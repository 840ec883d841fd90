// What the program must do before its libraries start, since some of them act as they are loaded.
// Neither the streams of C++ nor getenv() work that early.

#include <sys/resource.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstdio>
#include <string_view>
#include <vector>

namespace
{
constexpr std::array<int, 4> ending_signals{SIGHUP, SIGINT, SIGQUIT, SIGTERM};
std::array<bool, ending_signals.size()> was_ignored{};

double unmapped_bytes()
{
  rlimit limit{RLIM_INFINITY, RLIM_INFINITY};
  getrlimit(RLIMIT_AS, &limit);
  unsigned long pages = 0;
  if (std::FILE *file = std::fopen("/proc/self/statm", "r"))
  {
    pages = std::fscanf(file, "%lu", &pages) == 1 ? pages : 0;
    std::fclose(file);
  }
  return static_cast<double>(limit.rlim_cur) - static_cast<double>(pages * sysconf(_SC_PAGESIZE));
}

/// OpenBLAS maps a buffer for each thread, and tries for ever if `ulimit -v` forbids it. So if
/// there is little room, the program starts again with one thread.
void secure_blas_buffers(char **argv, char **environment)
{
  constexpr double buffer_bytes = 140e6;
  constexpr std::string_view one_thread = "OPENBLAS_NUM_THREADS=1";
  const double room = unmapped_bytes();
  // One thread may take two buffers, and MPI has yet to load its parts.
  if (const double lacking = 3 * buffer_bytes - room; lacking > 0)
  {
    std::fprintf(stderr,
                 "The limit on address space leaves no room beside the libraries. Raise 'ulimit "
                 "-v' by at least %.0f, and by what the problem needs.\n",
                 lacking / 1e3 + 1);
    _exit(2);
  }
  if (room >= 2 * buffer_bytes * static_cast<double>(sysconf(_SC_NPROCESSORS_ONLN)))
    return;
  std::vector<const char *> variables{one_thread.data()};
  for (; *environment != nullptr; ++environment)
    if (*environment == one_thread)
      return;
    else if (std::string_view(*environment).rfind("OPENBLAS_NUM_THREADS=", 0) != 0)
      variables.push_back(*environment);
  variables.push_back(nullptr);
  execve("/proc/self/exe", argv, const_cast<char **>(variables.data()));
}

void before_libraries(int /*argc*/, char **argv, char **environment)
{
  secure_blas_buffers(argv, environment);
  for (std::size_t k = 0; k < ending_signals.size(); ++k)
    if (struct sigaction action{}; sigaction(ending_signals[k], nullptr, &action) == 0)
      was_ignored[k] = action.sa_handler == SIG_IGN;
}

[[gnu::used, gnu::section(".preinit_array")]] auto *const first_of_all = &before_libraries;

/// UCX, which MPI brings, undoes what `nohup` has done.
[[gnu::constructor]] void after_libraries()
{
  for (std::size_t k = 0; k < ending_signals.size(); ++k)
    if (was_ignored[k])
      std::signal(ending_signals[k], SIG_IGN);
}
} // namespace
