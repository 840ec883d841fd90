#pragma once

#include "base/registry.h"
#include "fem/field_writer.h"
#include "formula/context.h"

#include <infgmres/algebra/split_form.h>

namespace infgmres
{
/// A quantity that is reported for each value and source.
struct Quantity
{
  /// Such as "probe1".
  std::string name;
  /// Its value from mu, the source and Cᵀ x.
  std::function<Complex(Complex mu, std::size_t source, const std::vector<Complex> &outputs)> value;

  /// If so, it has one column rather than two.
  bool is_real = false;

  /// The quantity that is one entry of Cᵀ x.
  static Quantity output(std::string name, std::size_t column)
  {
    return {std::move(name),
            [column](Complex, std::size_t, const auto &outputs) { return outputs[column]; }};
  }
};

/// What a model yields.
struct Problem
{
  explicit Problem(const SplitForm &form) : form(form) {}

  SplitForm form;
  /// C, or null.
  SplitForm::Matrix output_matrix;
  std::vector<Quantity> quantities;
  /// Each returns a warning if the model does not suit that mu, and otherwise nothing.
  std::vector<std::function<std::string(Complex mu)>> checks;
  /// Null if there is no mesh.
  std::unique_ptr<FieldWriter> field_writer;
  double mesh_seconds = 0;
};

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

/// Give the warning of each of the problem's checks, for the first value that fails it.
void warn_of_unsuitable_values(const Problem &problem, const std::vector<Complex> &values,
                               Log &log);
} // namespace infgmres
