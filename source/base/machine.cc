#include "base/machine.h"

#include <sched.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <thread>

namespace infgmres
{
namespace
{
int ranks_on_this_node(const Communicator &communicator)
{
  MPI_Comm node = MPI_COMM_NULL;
  MPI_Comm_split_type(communicator.handle(), MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
  const int size = Communicator(node).size();
  MPI_Comm_free(&node);
  return size;
}
} // namespace

int cores_per_rank(const Communicator &communicator)
{
  int cores =
      static_cast<int>(std::thread::hardware_concurrency()) / ranks_on_this_node(communicator);
  if (cpu_set_t allowed; sched_getaffinity(0, sizeof(allowed), &allowed) == 0)
    cores = std::min(cores, CPU_COUNT(&allowed));
  return std::max(cores, 1);
}

double total_memory(const Communicator &communicator)
{
  double share = static_cast<double>(sysconf(_SC_PHYS_PAGES)) *
                 static_cast<double>(sysconf(_SC_PAGESIZE)) / ranks_on_this_node(communicator);
  if (rlimit limit{}; getrlimit(RLIMIT_AS, &limit) == 0)
    share = std::min(share, static_cast<double>(limit.rlim_cur));
  return communicator.sum(share);
}

double peak_memory(const Communicator &communicator)
{
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return communicator.sum(1024.0 * static_cast<double>(usage.ru_maxrss));
}
} // namespace infgmres
