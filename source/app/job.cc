#include "app/job.h"

#include "app/solver_parameters.h"
#include "app/version.h"
#include "base/machine.h"
#include "postprocess/summary.h"
#include "solver/methods.h"

namespace infgmres
{
Job::Job(const Parameters &parameters, const Communicator &communicator, Log &log,
         const std::vector<MeasuredTable> &saved)
    : parameters(parameters),
      tables(log, saved), context{communicator, log,
                                  FormulaReader(parameters["Definitions"],
                                                [this](const std::filesystem::path &file)
                                                { return tables.function_of(file); })},
      sweep(read_sweep_values(parameters.section("Sweep"), context)),
      solver_options(read_solver_options(parameters, context)),
      postprocessors(
          PostprocessorRegistry::create_all(parameters.section("Output"), context.formulas)),
      adaptation(parameters.section("Mesh refinement"), context)
{
  parameters.section("Sweep")["Values"].blame([&] { tables.require(sweep.values); });
  for (const auto &postprocessor : postprocessors)
    for (const std::size_t index :
         postprocessor->wanted_values(sweep.values.size(), sweep.n_samples))
      solver_options.wanted_values.push_back(index);
}

template <typename Work>
auto Job::with_blame(const Work &work) const
{
  try
  {
    return work();
  }
  catch (const OptionError &error)
  {
    blame_parameter(error, parameters.section("Solver"));
  }
}

void Job::set_problem(Problem problem)
{
  current = std::move(problem);
  current->tables = tables.all();
  const Parameters &output = parameters.section("Output");
  for (const char *key : {"Power boundaries", "Far field boundary"})
    if (!current->mesh && !output[key].empty())
      output[key].fail("the model has no mesh. Remove this key.");
  for (const auto &postprocessor : postprocessors)
    if (const auto *one = dynamic_cast<const ProblemCheck *>(postprocessor.get()))
      one->check(*current, sweep.values);
  quantities.emplace(*current, output["Probe points"], context, output["Far field directions"]);
  solver_options.output_matrix = quantities->output_matrix;

  // Each rank holds all answers.
  const std::size_t n_answers = sweep.values.size() * current->form.sources().size();
  const double needed =
      static_cast<double>(n_answers) * (800 + 96 * static_cast<double>(quantities->list.size()));
  if (const double available = total_memory(context.communicator) / context.communicator.size();
      needed > available)
    parameters.section("Sweep")["Values"].fail(
        count_of(n_answers, "answer") + " would take " + rounded_text(needed / 1e9, 2) +
        " GB, and a rank has " + rounded_text(available / 1e9, 2) +
        " GB. Split the sweep, or have fewer sources or probes.");
}

void Job::assemble()
{
  const Stopwatch stopwatch;
  current.reset();
  Demand demand{sweep.values, model_tolerance()};
  demand.probe_points = parameters.section("Output")["Probe points"];
  demand.power_boundaries = parameters.section("Output")["Power boundaries"];
  demand.far_field_boundary = parameters.section("Output")["Far field boundary"];
  for (const auto &postprocessor : postprocessors)
    demand.observers.push_back(postprocessor.get());
  set_problem(model->build(demand));
  current->assembly_seconds = stopwatch.seconds();
}

void Job::build()
{
  model = make_model(parameters, context);
  adaptation.check(*model);
  assemble();
  announce(*current, parameters, context.log);
  context.log.print("Sweep: " + count_of(sweep.values.size(), "value") + ", by the method '" +
                    to_string(solver_options.method) + "'");
}

void Job::adopt(Problem saved, double tolerance, std::optional<double> error_tolerance)
{
  is_from_saved_basis = true;
  set_problem(std::move(saved));
  if (parameters.section("Solver")["Tolerance"].origin().empty())
    solver_options.tolerance = tolerance;
  if (parameters.section("Solver")["Error tolerance"].origin().empty())
    solver_options.error_tolerance = error_tolerance;
  if (!parameters["Additional shared libraries"].empty())
    context.log.print("The functionals are those of the saved run. Keys that change or add one "
                      "have no effect now.");
  warn_of_unsuitable_values(*current, sweep.values, context.log);
}

double Job::model_tolerance() const
{
  // A resonance magnifies the error of an interpolated coefficient, and no estimate sees that.
  constexpr double amplification = 1000;
  return std::min(solver_options.tolerance,
                  solver_options.error_tolerance.value_or(amplification) / amplification);
}

ModelChecks Job::model_checks() const
{
  ModelChecks checks = check_interpolants(*current, sweep.values, model_tolerance());
  checks.quadratic_forms = current->readout.quadratic_forms;
  checks.kernel = quantities->kernel;
  checks.quantities = [list = quantities->checked](const Answer &answer, std::size_t source)
  {
    SmallVector numbers;
    for (const Quantity &quantity : list)
      numbers.push_back(quantity.value(answer, source));
    return numbers;
  };
  return checks;
}

bool Job::needs_discretization() const
{
  return std::any_of(postprocessors.begin(), postprocessors.end(),
                     [](const auto &one) { return one->needs_discretization(); });
}

void Job::validate() const
{
  warn_of_unsuitable_values(*current, sweep.values, context.log);
  with_blame([&] { validate_sweep(current->form, sweep.values, solver_options); });
}

SweepResult Job::solve()
{
  const Stopwatch stopwatch;
  if (adaptation.is_wanted())
    while (with_blame(
        [&] { return adaptation.improve(*model, *current, sweep.values, solver_options); }))
      assemble();
  else if (!needs_discretization())
    model.reset(); // The solver has use for the memory of the mesh.

  warn_of_unsuitable_values(*current, sweep.values, context.log);
  SweepResult result = with_blame(
      [&] { return solve_sweep(current->form, sweep.values, solver_options, model_checks()); });
  if (adaptation.is_wanted())
  {
    adaptation.finish(*model, *current, result);
    adaptation_seconds = stopwatch.seconds() - result.statistics.seconds -
                         result.statistics.spot_check_seconds - result.statistics.resonance_seconds;
  }
  return result;
}

bool Job::report(const SweepResult &result, StagedDirectory &output) const
{
  Log &log = context.log;
  const auto *mesh_model =
      needs_discretization() ? dynamic_cast<const MeshModel *>(model.get()) : nullptr;
  const internal::RunDetails details{*current,
                                     log,
                                     sweep.n_samples,
                                     is_from_saved_basis,
                                     adaptation.cycles(),
                                     mesh_model != nullptr ? mesh_model->discretization()
                                                           : AnyDiscretization()};
  const Results results{current->form, sweep.values,     solver_options,
                        result,        quantities->list, details};
  const Stopwatch output_clock;
  // One output that fails must not take the others with it.
  std::exception_ptr failure;
  const auto attempt = [&](const std::function<void()> &work)
  {
    const auto note = [&](const std::exception &error)
    {
      log.warn(
          std::string("an output is missing, and any file of its kind is from an earlier run: ") +
          error.what());
      failure = failure ? failure : std::current_exception();
    };
    try
    {
      output.write_all_or_nothing(work);
    }
    catch (const RunError &error)
    {
      note(error);
    }
    catch (const InputError &error)
    {
      note(error);
    }
  };
  std::vector<std::string> hints;
  for (const auto &postprocessor : postprocessors)
    attempt([&] { hints.push_back(postprocessor->write(results, output)); });
  if (failure && !output.has("sweep.csv"))
    std::rethrow_exception(failure);

  const RunFacts facts{
      version(),          context.communicator.size(), peak_memory(context.communicator),
      adaptation_seconds, output_clock.seconds(),      clock.seconds()};
  print_summary(results, facts, log);
  write_summary(results, facts, output);
  attempt(
      [&]
      {
        write_report(results, facts, output);
        hints.push_back(output.path("report.html").string() + " shows the results at a glance");
      });
  for (const std::string &hint : hints)
    if (!hint.empty())
      log.print(hint);

  output.write("parameters.prm", [&](std::ostream &out) { parameters.write(out); });
  output.write("log.txt", [&](std::ostream &out) { out << log.record(); });
  output.commit();
  if (failure)
    std::rethrow_exception(failure);
  return count_with_status(result, Status::not_converged) == 0;
}
} // namespace infgmres
