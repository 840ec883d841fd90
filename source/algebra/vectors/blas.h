#pragma once

#include "base/communicator.h"

/// The BLAS routines that we use, on column-major arrays.
namespace infgmres::blas
{
/// y += a x
void add_multiple(int n, double a, const double *x, double *y);

double dot(int n, const double *x, const double *y);
double norm(int n, const double *x);

/**
 * Hold BLAS to one thread, and note this rank's share of its node's cores for AllCores. Threads
 * slow down the small products that make up most of a sweep. Does nothing if the user has set a
 * number.
 */
void share_cores(const Communicator &communicator);

/// Give BLAS the threads back that it had before share_cores().
void release_cores();

/// Have BLAS take the buffer of this thread now. It keeps it.
void claim_buffer();

/// Lets BLAS use this rank's share of the cores for the length of its scope.
class AllCores
{
public:
  AllCores();
  AllCores(const AllCores &) = delete;
  AllCores &operator=(const AllCores &) = delete;
  ~AllCores();
};
} // namespace infgmres::blas
