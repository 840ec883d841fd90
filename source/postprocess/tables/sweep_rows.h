#pragma once

#include "postprocess/run_details.h"

namespace infgmres
{
/// The lines of sweep.csv, without their ends and the error of the mesh.
struct SweepRows
{
  std::string headings() const;
  void write(std::ostream &out, std::size_t index, std::size_t source, const Answer &answer) const;

  const std::vector<Quantity> &quantities;
  const SweepGrid &grid;
  bool has_errors;
};

/// The whole of sweep.csv.
void write_sweep_table(const Results &results, std::ostream &out);
} // namespace infgmres
