#pragma once

#include "formula/context.h"
#include "models/problem.h"

#include <infgmres/solver/sweep.h>

namespace infgmres
{
/// A number that is reported for each value and source.
struct Quantity
{
  /// Such as "probe1".
  std::string name;
  std::function<Complex(const Answer &answer, std::size_t source)> value;
  /// If so, it has one column rather than two.
  bool is_real = false;
};

/// The probes and the model's own outputs: what to ask of the solver, and how to read its answers.
struct Quantities
{
  /// Throws an InputError if one of the @p probes is not in the problem's mesh. Collective.
  Quantities(const Problem &problem, const Setting &probes, const Context &context);

  /// Null if there are none.
  SplitForm::Matrix output_matrix;
  std::vector<Quantity> list;
};
} // namespace infgmres
