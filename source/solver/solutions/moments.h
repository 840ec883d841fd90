#pragma once

#include "solver/solutions/reduced_solution.h"

namespace infgmres
{
/// The running mean and the entrywise spread of a set of vectors, which come in groups.
class Moments
{
public:
  explicit Moments(const Epetra_BlockMap &map) : mean(map, 2), squares(map) {}

  void add(const Vector &x) { add_group(1, x); }

  /// Add x(mu) for all @p values, with O(n) work for each column of the basis, but none for a
  /// value.
  void add(const ReducedSolution &solution, std::size_t source,
           const std::vector<SweepPoint> &values);

  /// The real and imaginary parts of the mean, and the sample standard deviation.
  Epetra_MultiVector columns() const;

private:
  /// Account for the mean of a group, though not for the spread within it.
  void add_group(double size, const Vector &group_mean);
  void add_squares(double weight, const Vector &v);

  double count = 0;
  Vector mean;
  /// Σ |x - mean|²
  Vector squares;
};
} // namespace infgmres
