#pragma once

#include <infgmres/base/registry.h>
#include <infgmres/fem/functional_source.h>
#include <infgmres/formula/formula_reader.h>
#include <infgmres/solver/sweep.h>

#include <filesystem>
#include <ostream>

namespace infgmres
{
template <int dim>
class Discretization;

namespace internal
{
struct RunDetails;
}

/// A number that sweep.csv has for each value and source.
struct Quantity
{
  enum class Kind
  {
    result,
    /// The magnitude of the quantity before it, in dB.
    level,
    /// What results are made of, such as the amplitude of a mode at a port.
    detail
  };

  /// How the magnitude of a complex one is given as a level.
  struct Decibels
  {
    double reference = 1;
    /// Such as "dB SPL". If empty, it follows from the unit.
    std::string name{};
  };

  /// Such as "probe1".
  std::string name;
  std::function<Complex(const Answer &answer, std::size_t source)> value;
  /// If so, it has one column rather than two.
  bool is_real = false;
  /// If the model is in SI units. It is empty if there is none, or if it is not known.
  std::string unit{};
  Kind kind = Kind::result;
  Decibels decibels{};
};

/// A solved sweep.
struct Results
{
  const SplitForm &form;
  /// With several combinations of parameters, the values of mu come again for each.
  const std::vector<Complex> &values;
  const SweepOptions &options;
  const SweepResult &sweep;
  const std::vector<Quantity> &quantities;
  const internal::RunDetails &details;

  /// Null unless the run has a mesh of this dimension, and a postprocessor needs_discretization().
  /// A run from a saved basis has none.
  template <int dim>
  const Discretization<dim> *discretization() const;

  std::size_t n_sources() const { return form.sources().size(); }

  const Answer &answer(std::size_t index, std::size_t source) const
  {
    return sweep.answers[index * n_sources() + source];
  }

  /// The value with its parameters, as Formula::at() and ParametricSolution::evaluate_at() take it.
  SweepPoint point(std::size_t index) const { return answer(index, 0).point(); }

  /// Whether the value is solved for all sources.
  bool is_solved(std::size_t index) const
  {
    for (std::size_t source = 0; source < n_sources(); ++source)
      if (answer(index, source).status == Status::not_converged)
        return false;
    return true;
  }
};

/// The folder of a run's results. Files take their places only when the run is complete.
class OutputDirectory
{
public:
  /// It runs on rank 0 alone, so it must not communicate.
  using Content = std::function<void(std::ostream &)>;

  virtual ~OutputDirectory() = default;

  /// Write the file @p name, or add to it. Collective.
  virtual void write(const std::string &name, const Content &content) const = 0;
  virtual void append(const std::string &name, const Content &content) const = 0;

  /// A place where all ranks can write the files of the subfolder @p name. Collective.
  virtual std::filesystem::path subfolder(const std::string &name) const = 0;

  /// Where the file @p name will be in the end, and where it is until then.
  virtual std::filesystem::path path(const std::string &name) const = 0;
  virtual std::filesystem::path staged(const std::string &name) const = 0;
};

/**
 * One kind of output. Every registered postprocessor takes part in every run. A derived class has
 * @code
 * static void declare_parameters(Parameters &output);
 * Peak(const Parameters &output, const FormulaReader &formulas);
 * @endcode
 * and one line in its file makes it known: `const AddPostprocessor<Peak> registration("peak");`
 */
class Postprocessor : public FunctionalSource
{
public:
  /// The indices of the values whose x will be asked for. The last @p n_samples values are random.
  virtual std::vector<std::size_t> wanted_values(std::size_t /*n_values*/,
                                                 std::size_t /*n_samples*/) const
  {
    return {};
  }

  /// Returns a line for the user that says what to open, or nothing. Collective.
  virtual std::string write(const Results &results, const OutputDirectory &output) const = 0;

  /// Whether write() asks for the mesh, which otherwise gives its memory to the solver.
  virtual bool needs_discretization() const { return false; }
};

/**
 * The base of a postprocessor @p Derived that adds columns to sweep.csv, and has
 * @code
 * template <int dim> void define(Functionals<dim> &functionals) const;
 * @endcode
 */
template <typename Derived>
class FunctionalPostprocessor : public Postprocessor
{
public:
  void add_functionals(Functionals<1> &functionals) const final { self().define(functionals); }
  void add_functionals(Functionals<2> &functionals) const final { self().define(functionals); }
  void add_functionals(Functionals<3> &functionals) const final { self().define(functionals); }

  std::string write(const Results & /*results*/, const OutputDirectory & /*output*/) const override
  {
    return "";
  }

private:
  const Derived &self() const { return static_cast<const Derived &>(*this); }
};

template <typename Plugin>
using AddPostprocessor = Registry<Postprocessor, const FormulaReader &>::Add<Plugin>;
} // namespace infgmres
