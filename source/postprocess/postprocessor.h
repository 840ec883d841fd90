#pragma once

#include "models/model.h"
#include "postprocess/output_directory.h"
#include "postprocess/quantities.h"
#include "postprocess/sweep_values.h"

#include <infgmres/solver/sweep.h>

namespace infgmres
{
/// A solved sweep.
struct Results
{
  const Problem &problem;
  const Quantities &quantities;
  const std::vector<Complex> &values;
  /// So many of the values, the last ones, were drawn at random.
  std::size_t n_samples;
  const SweepOptions &options;
  const SweepResult &sweep;
  bool is_from_saved_basis;

  std::size_t n_sources() const { return problem.form.sources().size(); }

  const Answer &answer(std::size_t index, std::size_t source) const
  {
    return sweep.answers[index * n_sources() + source];
  }

  /// Whether the value is solved for all sources.
  bool is_solved(std::size_t index) const
  {
    for (std::size_t source = 0; source < n_sources(); ++source)
      if (answer(index, source).status == Status::not_converged)
        return false;
    return true;
  }
};

/// One kind of output. It is given the section "Output".
class Postprocessor
{
public:
  virtual ~Postprocessor() = default;

  /// The indices of the values whose x will be asked for.
  virtual std::vector<std::size_t> wanted_values(const Problem & /*problem*/,
                                                 const SweepValues & /*sweep*/) const
  {
    return {};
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
