#pragma once

#include "algebra/matrices/sparse.h"
#include "support/sweeps.h"

// Sparse problems that are too large for the dense reference, or have closed forms.
namespace infgmres::test
{
class SparseProblem
{
public:
  SparseProblem(int n, std::vector<Complex> values);

  void add_term(const std::string &function, const std::vector<Entry> &entries);
  void add_source(const std::vector<Entry> &entries);
  void set_outputs(const std::vector<int> &unknowns);

  SweepOptions options(Method method = Method::automatic) const;

  /// Those that MUMPS foresees for the first value.
  double factorization_operations() const;

  SplitForm form;
  std::vector<Complex> values;

private:
  SplitForm::Matrix outputs;
};

/// With the @p pattern repeated.
std::vector<Entry> diagonal(int n, const std::vector<double> &pattern);

/// Second differences on a grid, times the factor of each direction. A direction of length 1 has
/// none.
std::vector<Entry> grid_laplacian(int nx, int ny, double x_factor = 1, double y_factor = 1);

/// A rectangle of 1.1 by 1 with 0.1% of damping, and no source yet.
SparseProblem membrane(int nx, int ny, const std::vector<Complex> &values);

/// A simply supported beam of 100 Hermite elements, with a damper of this strength in the middle.
SparseProblem beam(double damping = 5);

/// A chain of 60 masses, 1 and 2 in turn, driven at one end. The outputs are both ends.
SparseProblem band_gap();

/// Its second output, by the recurrence from that end.
Complex far_end_of_band_gap(Complex mu);
} // namespace infgmres::test
