#pragma once

#include <memory>

namespace infgmres
{
/// Whether a launcher such as mpirun has started this process.
bool was_launched();

/// Call this before MPI starts in a process that is on its own.
void prepare_lone_mpi();

/// Have the allocator keep what is freed. Each triangular solve would otherwise fault in its
/// workspace anew.
void keep_freed_memory();

/// Starts MPI, deal.II and the BLAS threads for a program, and ends them.
class MpiSession
{
public:
  MpiSession(int &argc, char **&argv);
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
