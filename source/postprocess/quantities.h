#pragma once

#include "formula/context.h"
#include "models/problem.h"

#include <infgmres/postprocess/postprocessor.h>

namespace infgmres
{
/// The probes and the model's own outputs: what to ask of the solver, and how to read its answers.
struct Quantities
{
  /// Throws an InputError if one of the @p probes is not in the problem's mesh. Collective.
  Quantities(const Problem &problem, const Setting &probes, const Context &context);

  /// Null if there are none.
  SplitForm::Matrix output_matrix;
  std::vector<Quantity> list;
  /// Those that an error tolerance is about. The powers at ports follow from their amplitudes.
  std::vector<Quantity> checked;
};
} // namespace infgmres
