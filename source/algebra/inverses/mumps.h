#pragma once

#include "algebra/inverses/inverse.h"

#include <Epetra_Map.h>

namespace infgmres
{
/// The entries of a square matrix that this rank holds. Indices count from 1, as in Fortran.
struct CoordinatePattern
{
  int size = 0;
  /// If so, only one triangle is listed.
  bool is_symmetric = false;
  std::vector<int> rows;
  std::vector<int> columns;

  /// If an order of elimination is known: on rank 0, the place of each unknown in it.
  std::optional<std::vector<int>> order;
};

/// An instance of MUMPS, real or complex, with distributed matrix, right-hand sides and solutions.
class Mumps
{
public:
  /**
   * The first factorization analyzes @p pattern, which must outlive the instance. Vectors live on
   * @p rows; rows of the matrix beyond those have a zero right-hand side, and their unknowns are
   * dropped.
   */
  static std::unique_ptr<Mumps> create(bool is_complex, const Epetra_Map &rows,
                                       const CoordinatePattern &pattern);

  virtual ~Mumps() = default;

  virtual bool is_complex() const = 0;

  virtual WorkCounts counts() const = 0;

  /// Room for the values of the pattern's entries, with two numbers each if they are complex.
  virtual double *values() = 0;

  /// Returns false if the matrix is singular. Throws a RunError on any other failure.
  virtual bool factorize() = 0;

  /// Whether the latest factors have a pivot so small that it may be a rounded zero.
  virtual bool has_tiny_pivot() const = 0;

  /// Overwrite each right-hand side with its solution, in one pass over the factors.
  virtual void solve(std::vector<Vector> &vectors) = 0;
};
} // namespace infgmres
