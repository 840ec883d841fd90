#include "support/checks.h"
#include "support/simulation.h"

namespace infgmres::test
{
namespace
{
SweepResult solve_iteratively(const Simulation &simulation, const std::vector<Complex> &values,
                              Method method)
{
  SweepOptions options;
  options.method = method;
  options.inner_solver = InnerSolver::iterative;
  options.output_matrix = simulation.quantities.output_matrix;
  return solve_sweep(simulation.problem.form, values, options);
}
} // namespace

TEST(InnerSolver, MultigridGivesTheAnswersOfTheFactorization)
{
  // The first resonance, at 4.4, is inside the band.
  std::vector<Complex> values(40);
  for (std::size_t k = 0; k < values.size(); ++k)
    values[k] = 1 + 0.1 * static_cast<double>(k);
  for (const std::string boundary :
       {"Robin boundaries=", "Robin boundaries=right: i*mu", "Port boundaries=right: outgoing"})
  {
    const Simulation square(
        {"Model/Helmholtz/Source=exp(x)", "Model/Helmholtz/Dirichlet boundaries=all: 0",
         "Model/Helmholtz/" + boundary, "Mesh refinement/Initial global refinement=5",
         "Output/Probe points=0.3, 0.4"});
    const SweepResult direct = square.solve(values, Method::automatic);
    const SweepResult result = solve_iteratively(square, values, Method::automatic);
    for (std::size_t k = 0; k < values.size(); ++k)
    {
      EXPECT_EQ(result.answers[k].status, Status::converged) << boundary;
      EXPECT_TRUE(is_close(result.answers[k].outputs[0], direct.answers[k].outputs[0], 1e-6));
    }
  }
}

TEST(InnerSolver, TheLogNamesTheWorkThatIsDone)
{
  const Simulation square(
      {"Model/Helmholtz/Source=1", "Model/Helmholtz/Dirichlet boundaries=all: 0"});
  for (const Method method : {Method::automatic, Method::tensor, Method::direct})
  {
    std::string log;
    SweepOptions options;
    options.method = method;
    options.inner_solver = InnerSolver::iterative;
    options.on_message = [&](const std::string &line) { log += line; };
    solve_sweep(square.problem.form, {1, 1.1, 1.2}, options);
    EXPECT_TRUE(contains(log, "Setting up multigrid"));
    EXPECT_FALSE(contains(log, "Factorizing"));
  }
}

TEST(InnerSolver, AFailureIsReportedAndKeepsWhatWasSolved)
{
  const Simulation square({"Model/Helmholtz/Source=exp(x*y)",
                           "Model/Helmholtz/Dirichlet boundaries=all: 0",
                           "Mesh refinement/Initial global refinement=5"});
  const SweepResult result = solve_iteratively(square, {1, 90, 91}, Method::direct);
  EXPECT_EQ(result.answers[0].status, Status::converged);
  EXPECT_EQ(result.answers[1].status, Status::not_converged);
  EXPECT_EQ(result.answers[2].status, Status::not_converged);
  EXPECT_TRUE(contains(result.advice.at(0), "The iterative solve stalled"));
}
} // namespace infgmres::test
