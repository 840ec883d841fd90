#include "app/run.h"

#include "app/solver_parameters.h"
#include "app/sweep_values.h"
#include "app/version.h"
#include "base/machine.h"
#include "postprocess/summary.h"

namespace infgmres
{
namespace
{
/// All that the parameters describe, checked and ready to be solved. The quick checks come first.
struct Setup
{
  Setup(const Parameters &parameters, const Communicator &communicator, Log &log)
      : context{communicator, log, FormulaReader(parameters["Definitions"])},
        values(read_sweep_values(parameters.section("Sweep"), context)),
        options(read_solver_options(parameters.section("Solver"), context)),
        postprocessors(PostprocessorRegistry::create_all(parameters.section("Output"), context)),
        problem(build_problem(parameters, context))
  {
    warn_of_unsuitable_values(problem, values, log);
    for (const auto &postprocessor : postprocessors)
      postprocessor->prepare(problem, values.size(), options);
    log.print("Sweep: " + count_of(values.size(), "value") + ", by the method '" +
              to_string(options.method) + "'");
  }

  /// Call @p solver with the sweep, and trace an option that it refuses to the user's file.
  template <typename Solver>
  auto hand_to(const Solver &solver, const Parameters &parameters) const
  {
    try
    {
      return solver(problem.form, values, options);
    }
    catch (const OptionError &error)
    {
      blame_parameter(error, parameters.section("Solver"));
    }
  }

  Context context;
  std::vector<Complex> values;
  SweepOptions options;
  std::vector<std::unique_ptr<Postprocessor>> postprocessors;
  Problem problem;
};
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
  const Stopwatch clock;
  RunFacts facts{version(), communicator.size()};
  const OutputDirectory output(parameters["Output directory"], communicator);

  const Setup setup(parameters, communicator, log);
  facts.assembly_seconds = clock.seconds() - setup.problem.mesh_seconds;

  const SweepResult sweep = setup.hand_to(solve_sweep, parameters);
  const Results results{setup.problem, setup.values, setup.options, sweep};

  const Stopwatch output_clock;
  std::vector<std::string> hints;
  for (const auto &postprocessor : setup.postprocessors)
    hints.push_back(postprocessor->write(results, output));
  facts.output_seconds = output_clock.seconds();
  facts.total_seconds = clock.seconds();
  facts.peak_memory = peak_memory(communicator);

  print_summary(results, facts, log);
  for (const std::string &hint : hints)
    if (!hint.empty())
      log.print(hint);
  write_summary(results, facts, output);
  output.write("parameters.prm", [&](std::ostream &out) { parameters.write(out); });
  output.write("log.txt", [&](std::ostream &out) { out << log.record(); });
  output.commit();
  return count_with_status(sweep, Status::not_converged) == 0;
}

void validate(const Parameters &parameters, const Communicator &communicator, Log &log)
{
  Setup(parameters, communicator, log).hand_to(validate_sweep, parameters);
  log.print("The input is valid.");
}
} // namespace infgmres
