#pragma once

#include "base/registry.h"
#include "formula/context.h"
#include "models/problem.h"

namespace infgmres
{
/// A kind of problem. It is given all parameters, and declares its own under "Model".
class Model
{
public:
  virtual ~Model() = default;

  /// Collective.
  virtual Problem build() = 0;
};

using ModelRegistry = Registry<Model, const Context &>;

/// Declare the parameters of all models, and those that they share.
void declare_model_parameters(Parameters &parameters);

/// The problem of the model that the user has chosen.
Problem build_problem(const Parameters &parameters, const Context &context);

} // namespace infgmres
