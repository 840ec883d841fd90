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
  Quantities(const Problem &problem, const Setting &probes, const Context &context,
             const Setting &far_directions = {});

  /// Null if there are none.
  SplitForm::Matrix output_matrix;
  /// What makes far fields of its last columns.
  OutputKernel kernel;
  std::vector<Quantity> list;
  /// Those that an error tolerance is about. The powers at ports follow from their amplitudes.
  std::vector<Quantity> checked;
};

/// In dB: that of the rms of a peak pressure re 20 µPa if it @p is_sound, and else re 1. It is at
/// least -300.
double level_of(Complex amplitude, bool is_sound);
} // namespace infgmres
