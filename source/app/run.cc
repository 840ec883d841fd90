#include "app/run.h"

#include "app/solver_parameters.h"
#include "app/sweep_values.h"
#include "app/version.h"
#include "base/machine.h"
#include "models/model.h"
#include "postprocess/summary.h"
#include "storage/basis_file.h"

namespace infgmres
{
namespace
{
/// All that the parameters describe, checked and ready to be solved. The quick checks come first.
struct Setup
{
  Setup(const Parameters &parameters, const Communicator &communicator, Log &log,
        const std::function<Problem(const Context &)> &make_problem)
      : parameters(parameters), context{communicator, log,
                                        FormulaReader(parameters["Definitions"])},
        sweep(read_sweep_values(parameters.section("Sweep"), context)),
        options(read_solver_options(parameters.section("Solver"), context)),
        postprocessors(PostprocessorRegistry::create_all(parameters.section("Output"), context)),
        problem(make_problem(context)),
        quantities(problem, parameters.section("Output")["Probe points"], context),
        seconds(clock.seconds())
  {
    options.output_matrix = quantities.output_matrix;
    for (const auto &postprocessor : postprocessors)
      for (const std::size_t index : postprocessor->wanted_values(problem, sweep))
        options.wanted_values.push_back(index);
    warn_of_unsuitable_values(problem, sweep.values, log);
  }

  /// With the problem that the parameters describe.
  Setup(const Parameters &parameters, const Communicator &communicator, Log &log)
      : Setup(parameters, communicator, log,
              [&](const Context &context) { return build_problem(parameters, context); })
  {
    log.print("Sweep: " + count_of(sweep.values.size(), "value") + ", by the method '" +
              to_string(options.method) + "'");
  }

  /// Call @p solver with the sweep, and trace an option that it refuses to the user's file.
  template <typename Solver>
  auto hand_to(const Solver &solver) const
  {
    try
    {
      return solver(problem.form, sweep.values, options);
    }
    catch (const OptionError &error)
    {
      blame_parameter(error, parameters.section("Solver"));
    }
  }

  Stopwatch clock;
  const Parameters &parameters;
  Context context;
  SweepValues sweep;
  SweepOptions options;
  std::vector<std::unique_ptr<Postprocessor>> postprocessors;
  Problem problem;
  Quantities quantities;
  double seconds;
};

/// Write all results and tell the user. Returns whether every value was solved.
bool report(const Setup &setup, const SweepResult &sweep, bool is_from_saved_basis,
            const OutputDirectory &output)
{
  const Results results{setup.problem,         setup.quantities, setup.sweep.values,
                        setup.sweep.n_samples, setup.options,    sweep,
                        is_from_saved_basis};
  const Stopwatch output_clock;
  std::vector<std::string> hints;
  for (const auto &postprocessor : setup.postprocessors)
    hints.push_back(postprocessor->write(results, output));

  const Communicator &communicator = setup.context.communicator;
  const RunFacts facts{version(),
                       communicator.size(),
                       peak_memory(communicator),
                       setup.seconds - setup.problem.mesh_seconds,
                       output_clock.seconds(),
                       setup.clock.seconds()};
  Log &log = setup.context.log;
  print_summary(results, facts, log);
  for (const std::string &hint : hints)
    if (!hint.empty())
      log.print(hint);
  write_summary(results, facts, output);
  output.write("parameters.prm", [&](std::ostream &out) { setup.parameters.write(out); });
  output.write("log.txt", [&](std::ostream &out) { out << log.record(); });
  output.commit();
  return count_with_status(sweep, Status::not_converged) == 0;
}
} // namespace

Parameters declare_parameters()
{
  Parameters parameters;
  parameters.declare("Dimension", "2", "Of a PDE model's domain: 1, 2 or 3.");
  parameters.declare("Output directory", "output",
                     "Where the results go, relative to the working directory.");
  parameters.declare(
      "Definitions", "",
      "`name = formula`, separated by semicolons. Every formula may use these names, "
      "and each definition those before it.");
  declare_model_parameters(parameters);
  declare_sweep_parameters(parameters.declare_section("Sweep"));
  declare_solver_parameters(parameters.declare_section("Solver"));
  PostprocessorRegistry::declare_parameters(parameters.declare_section("Output"));
  return parameters;
}

bool run(const Parameters &parameters, const Communicator &communicator, Log &log)
{
  const OutputDirectory output(parameters["Output directory"], communicator);
  const Setup setup(parameters, communicator, log);
  return report(setup, setup.hand_to(solve_sweep), false, output);
}

bool evaluate(const std::filesystem::path &folder, const Parameters &parameters,
              const Communicator &communicator, Log &log)
{
  OutputDirectory output(parameters["Output directory"], communicator);
  const std::filesystem::path path =
      folder.extension() == ".h5" ? folder : folder / basis_file_name;
  output.keep(path);
  const BasisFile file(path, communicator);
  Setup setup(parameters, communicator, log, [&](const Context &) { return file.problem(); });
  if (parameters.section("Solver")["Tolerance"].origin().empty())
    setup.options.tolerance = file.tolerance();

  log.print("Sweep: " + count_of(setup.sweep.values.size(), "value") + ", from " + path.string());
  const SweepResult sweep = evaluate_stored(setup.problem.form, setup.sweep.values, setup.options,
                                            [&](SolutionSink &sink) { file.load_solution(sink); });
  return report(setup, sweep, true, output);
}

void validate(const Parameters &parameters, const Communicator &communicator, Log &log)
{
  Setup(parameters, communicator, log).hand_to(validate_sweep);
  log.print("The input is valid.");
}
} // namespace infgmres
