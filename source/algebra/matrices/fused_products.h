#pragma once

#include "algebra/vectors/vector.h"

#include <Epetra_CrsMatrix.h>

namespace infgmres
{
/// The task y += A x.
struct Product
{
  const Epetra_CrsMatrix *A;
  const Vector *x;
  Vector *y;
};

/**
 * Carry out all @p products, which may share any x or y. Those whose matrices share a graph, as
 * the terms of a PDE do, take one pass over it and one exchange for each x. Collective.
 */
void add_products(const std::vector<Product> &products);

/// For each of the @p vectors, its product with each of the square @p matrices. Several vectors
/// share one reading of a matrix. Collective.
std::vector<std::vector<Vector>> all_products(const std::vector<const Epetra_CrsMatrix *> &matrices,
                                              const std::vector<const Vector *> &vectors);
} // namespace infgmres
