#pragma once

#include <functional>
#include <memory>
#include <string_view>

namespace infgmres
{
/// Whether a launcher such as mpirun has started this process. A single task of Slurm is on its
/// own, since it may be a shell that starts many programs.
bool was_launched();

/// How many copies of this program Slurm has started without MPI, or else 0.
int n_unconnected_tasks();

/// Whether a @p variable of the environment would make MPI look for a batch system.
bool is_of_batch_system(std::string_view variable);

/// Let @p start start MPI in a process that is on its own. The environment is put back afterwards,
/// since what MPI leaves there would mislead an mpirun that this process starts later.
void start_lone_mpi(const std::function<void()> &start);

/// Have the allocator keep what is freed. Each triangular solve would otherwise fault in its
/// workspace anew.
void keep_freed_memory();

/// Starts MPI, deal.II and the BLAS threads for a program, and ends them.
class MpiSession
{
public:
  explicit MpiSession(char **argv);
  MpiSession(const MpiSession &) = delete;
  MpiSession &operator=(const MpiSession &) = delete;
  ~MpiSession();

  /// Whether output goes to a terminal. mpirun gives its ranks one even if it is piped itself.
  bool has_terminal() const { return terminal; }

private:
  struct Libraries;
  std::unique_ptr<Libraries> libraries;
  bool terminal = false;
};
} // namespace infgmres
