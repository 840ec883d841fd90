#pragma once

#include "models/model.h"
#include "postprocess/output_directory.h"

#include <infgmres/solver/sweep.h>

namespace infgmres
{
/// A solved sweep.
struct Results
{
  const Problem &problem;
  const std::vector<Complex> &values;
  const SweepOptions &options;
  const SweepResult &sweep;

  std::size_t n_sources() const { return problem.form.sources().size(); }

  const Answer &answer(std::size_t index, std::size_t source) const
  {
    return sweep.answers[index * n_sources() + source];
  }
};

/// One kind of output. It is given the section "Output".
class Postprocessor
{
public:
  virtual ~Postprocessor() = default;

  /// Tell the solver, through @p options, what will be asked of it.
  virtual void prepare(const Problem & /*problem*/, std::size_t /*n_values*/,
                       SweepOptions & /*options*/) const
  {
  }

  /// Returns a line for the user that says what to open, or nothing. Collective.
  virtual std::string write(const Results &results, const OutputDirectory &output) const = 0;
};

using PostprocessorRegistry = Registry<Postprocessor, const Context &>;

/// A postprocessor that has no parameters.
class PlainPostprocessor : public Postprocessor
{
public:
  static void declare_parameters(Parameters & /*output*/) {}
  PlainPostprocessor(const Parameters & /*output*/, const Context & /*context*/) {}
};

/// A number in a table: 17 significant digits, which read back exactly.
inline std::string table_text(double value)
{
  return rounded_text(value + 0.0, 17);
}

/// The two columns of a complex number.
inline std::string table_text(Complex value)
{
  return table_text(value.real()) + ',' + table_text(value.imag());
}
} // namespace infgmres
