#pragma once

#include "base/communicator.h"

#include <pybind11/pybind11.h>

#include <mutex>
#include <optional>

namespace infgmres::python
{
/// The ranks of the communicator with this Fortran @p handle, or this process alone. Starts MPI if
/// nobody has.
Communicator communicator_for(std::optional<int> handle);

/**
 * The length of one call into the solver. Other Python threads run meanwhile, but wait if they call
 * it too. The process is tuned as the program's is, and put back afterwards.
 */
class SolverCall
{
public:
  explicit SolverCall(const Communicator &communicator);
  SolverCall(const SolverCall &) = delete;
  SolverCall &operator=(const SolverCall &) = delete;
  ~SolverCall();

private:
  pybind11::gil_scoped_release released;
  std::unique_lock<std::recursive_mutex> turn;
};
} // namespace infgmres::python
