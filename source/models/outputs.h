#pragma once

#include "algebra/sparse.h"
#include "models/model.h"

namespace infgmres
{
/// An output matrix C as it is put together, and the quantities that come from Cᵀ x.
struct Outputs
{
  std::vector<Entry> entries;
  int n_columns = 0;
  std::vector<Quantity> quantities;
};
} // namespace infgmres
