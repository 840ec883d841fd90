#pragma once

#include "algebra/matrices/dense.h"
#include "postprocess/run_details.h"

#include <variant>

namespace infgmres
{
/// An output matrix: a sparse one, which may be null, or one that every rank holds whole.
using Outputs = std::variant<SplitForm::Matrix, SmallMatrix>;

/// Write @p form into the subfolder @p folder as Matrix Market files, with a system.prm that solves
/// it as a `matrices` model. Collective.
void export_model(const std::string &folder, const SplitForm &form, const Outputs &outputs,
                  const std::string &valid_range, const Results &results,
                  const SweepOptions &options, const OutputDirectory &output);
} // namespace infgmres
