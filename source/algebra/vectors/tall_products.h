#pragma once

#include <vector>

/**
 * Products of a few real columns with any number of real vectors, which lie anywhere in memory.
 *
 * BLAS does not serve here. GEMV reads the columns again for each vector, and GEMM wants the
 * vectors side by side and copies the columns first.
 */
namespace infgmres
{
/// Some rows of some columns.
struct ColumnBlock
{
  int n_rows;
  int n_columns;
  const double *entries;
  int stride;
};

/// The task result += M operand, where M is a ColumnBlock or its transpose.
struct TallProduct
{
  const double *operand;
  double *result;
};

void add_tall_products(const ColumnBlock &block, const std::vector<TallProduct> &products);
void add_transposed_tall_products(const ColumnBlock &block,
                                  const std::vector<TallProduct> &products);
} // namespace infgmres
