#pragma once

#include "algebra/basis.h"

#include <infgmres/solver/sweep.h>

// What it takes to answer new values later, without a factorization.
namespace infgmres
{
/// Takes the solution of a sweep, one basis at a time. All functions are collective.
class SolutionSink
{
public:
  virtual ~SolutionSink() = default;

  /// An orthonormal basis, and the numbers of its leading columns on which values were solved.
  virtual void add_basis(std::size_t source, const Basis &basis,
                         const std::vector<std::size_t> &sizes) = 0;

  /// A solution that came from a direct solve.
  virtual void add_vector(std::size_t source, Complex mu, const Vector &x) = 0;
};

/// Hand @p solution, which came from solve_sweep(), to @p sink.
void store(const ParametricSolution &solution, std::size_t n_sources, SolutionSink &sink);

/**
 * Answer @p values by Galerkin projection on what @p load hands to the sink that it is given. Of
 * @p options, the tolerance, the outputs, the memory and the callbacks count.
 */
SweepResult evaluate_stored(const SplitForm &form, const std::vector<Complex> &values,
                            const SweepOptions &options,
                            const std::function<void(SolutionSink &)> &load);
} // namespace infgmres
