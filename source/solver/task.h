#pragma once

#include "algebra/factorization.h"
#include "base/stopwatch.h"

#include <infgmres/solver/sweep.h>

namespace infgmres
{
/// A sweep to be solved: what all parts of the solver share.
struct Task
{
  Task(const SplitForm &form, std::vector<Complex> values, SweepOptions options);
  Task(const Task &) = delete;

  std::size_t n_sources() const { return system.sources().size(); }
  std::size_t n_outputs() const;

  /// The one factorization of the sweep. It is made when it is first asked for.
  Factorization &factorization() const;
  void free_factorization() const { factors.reset(); }

  void say(const std::string &message) const;
  void show_progress(const std::string &state) const;

  /// The answer x = 0, for a value at which there is no better one.
  Answer no_answer(Complex mu) const;

  /// The answer that @p x is, with its residual computed in full.
  Answer judge(Complex mu, std::size_t source, const Vector &x) const;

  Stopwatch stopwatch;
  System system;
  std::vector<Complex> values;
  SweepOptions options;
  /// The bytes that bases and kept solutions may take on all ranks.
  double memory_budget;

private:
  mutable std::unique_ptr<Factorization> factors;
};

/// A residual counts as rounding error up to this multiple of ‖ |A||x| + |b| ‖ / ‖b‖ ...
constexpr double rounding_factor = 100 * std::numeric_limits<double>::epsilon();

/// ... provided that it is below this.
constexpr double largest_rounding_residual = 1e-3;

} // namespace infgmres
