#pragma once

#include "base/communicator.h"

/// The BLAS routines that we use, on column-major arrays.
namespace infgmres::blas
{
/// y += A x
void add_product(int n_rows, int n_columns, const double *A, int stride, const double *x,
                 double *y);

/// y += Aᵀ x
void add_transposed_product(int n_rows, int n_columns, const double *A, int stride, const double *x,
                            double *y);

/// y += a x
void add_multiple(int n, double a, const double *x, double *y);

double dot(int n, const double *x, const double *y);
double norm(int n, const double *x);

/// Give each rank its share of its node's cores, unless the user has set a number of threads.
void share_cores(const Communicator &communicator);
} // namespace infgmres::blas
