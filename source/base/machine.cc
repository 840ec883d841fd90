#include "base/machine.h"

#include <sched.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <malloc.h>
#include <memory>
#include <thread>

namespace infgmres
{
namespace
{
constexpr std::size_t huge_page = 2 << 20;

/// Containers and batch systems set their limits through a control group, or one above it.
double memory_of_node()
{
  double bytes =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  std::string line;
  for (std::ifstream groups("/proc/self/cgroup");
       std::getline(groups, line) && line.rfind("0::/", 0) != 0;)
    continue;
  for (std::string group = line.empty() ? "/" : line.substr(3) + "/"; !group.empty();
       group.erase(group.rfind('/')))
    if (double limit = 0;
        std::ifstream("/sys/fs/cgroup" + group.substr(0, group.rfind('/')) + "/memory.max") >>
        limit)
      bytes = std::min(bytes, limit);
  return bytes;
}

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
  double share = memory_of_node() / ranks_on_this_node(communicator);
  if (rlimit limit{}; getrlimit(RLIMIT_AS, &limit) == 0)
    share = std::min(share, static_cast<double>(limit.rlim_cur));
  return communicator.sum(share);
}

double used_memory(const Communicator &communicator)
{
  double pages = 0;
  std::ifstream("/proc/self/statm") >> pages >> pages;
  const double resident = pages * static_cast<double>(sysconf(_SC_PAGESIZE));
  return communicator.sum(std::max(0.0, resident - static_cast<double>(mallinfo2().fordblks)));
}

double peak_memory(const Communicator &communicator)
{
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return communicator.sum(1024.0 * static_cast<double>(usage.ru_maxrss));
}

void prefer_huge_pages(void *start, std::size_t bytes)
{
  if (bytes >= 8 * huge_page && std::align(huge_page, huge_page, start, bytes) != nullptr)
    madvise(start, bytes - bytes % huge_page, MADV_HUGEPAGE);
}

std::shared_ptr<double> allocate_long_array(std::size_t count)
{
  const std::size_t bytes = sizeof(double) * count;
  if (bytes < 2 * huge_page)
  {
    constexpr std::align_val_t cache_line{64};
    return {static_cast<double *>(operator new(bytes, cache_line)),
            [=](double *start) { operator delete(start, cache_line); }};
  }
  std::size_t room = bytes + huge_page;
  void *const mapped =
      mmap(nullptr, room, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (mapped == MAP_FAILED)
    throw std::bad_alloc();
  void *start = mapped;
  madvise(mapped, room, MADV_HUGEPAGE);
  return {static_cast<double *>(std::align(huge_page, bytes, start, room)),
          [=](double *) { munmap(mapped, bytes + huge_page); }};
}
} // namespace infgmres
