#pragma once

#include "base/communicator.h"

#include <memory>

namespace infgmres
{
// Those that take a communicator are collective.

/// How many cores this rank can use without taking one from another rank. At least 1.
int cores_per_rank(const Communicator &communicator);

/// Those that this process may run on, without their further hardware threads.
int physical_cores();

/// The program sets this for the ranks that it starts by itself.
constexpr const char *self_start_variable = "INFGMRES_SELF_STARTED";

/// If so, the user has asked for one process, and expects the files of one.
bool is_self_started();

/// The bytes of memory on all nodes of the run, as far as the ranks are allowed to use them.
double total_memory(const Communicator &communicator);

/// Those that one process may use. It does without MPI, so a child process may ask.
double memory_of_one_process();

/// The bytes that all ranks can still take, beside what they and other processes hold now.
double free_memory(const Communicator &communicator);

/// The sum over the ranks of the most bytes that each has had in memory.
double peak_memory(const Communicator &communicator);

/// Ask the system for huge pages under this memory, if it is large: they take far fewer faults.
void prefer_huge_pages(void *start, std::size_t bytes);

/**
 * Room for @p count doubles that starts on a cache line. A large one has huge pages of its own,
 * which take memory only once they are written, and go back to the system with it.
 */
std::shared_ptr<double> allocate_long_array(std::size_t count);

/// While it lives, this thread takes results below the normal numbers for zero. Some processors are
/// a hundred times slower with those.
class FlushToZero
{
public:
  FlushToZero();
  FlushToZero(const FlushToZero &) = delete;
  FlushToZero &operator=(const FlushToZero &) = delete;
  ~FlushToZero();

private:
  unsigned int earlier_mode = 0;
};
} // namespace infgmres
