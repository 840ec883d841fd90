#include "support/checks.h"
#include "support/simulation.h"
#include "support/sweeps.h"

namespace infgmres::test
{
TEST(Helmholtz, AnAbsorbingEndLetsAWaveOutByEveryMethod)
{
  const Simulation line({"Dimension=1", "Discretization/Polynomial degree=6",
                         "Mesh refinement/Initial global refinement=3",
                         "Model/Helmholtz/Dirichlet boundaries=left: 1",
                         "Model/Helmholtz/Robin boundaries=right: i*mu",
                         "Output/Probe points=0; 0.37; 1"});
  for (const Method method :
       {Method::automatic, Method::standard, Method::tensor, Method::low_rank, Method::direct})
    for (const Answer &answer : line.solve(linspace(1, 5, 9), method).answers)
    {
      EXPECT_TRUE(is_close(answer.outputs[0], 1, 1e-8));
      EXPECT_TRUE(is_close(answer.outputs[1], std::exp(Complex(0, 0.37) * answer.mu), 1e-8));
      EXPECT_TRUE(is_close(answer.outputs[2], std::exp(Complex(0, 1) * answer.mu), 1e-8));
    }
}

TEST(Helmholtz, RobinTermsReachTheLowRankVariantAsLowRankTerms)
{
  const Simulation square(
      {"Mesh refinement/Initial global refinement=3", "Model/Helmholtz/Source=x*y",
       "Model/Helmholtz/Robin boundaries=top: i*sqrt(mu)*(1 + x); left: exp(-mu)",
       "Output/Probe points=0.3, 0.9"});
  const std::vector<Complex> values = linspace(2, 3, 5);
  const SweepResult direct = square.solve(values, Method::direct);
  const SweepResult low_rank = square.solve(values, Method::low_rank);
  for (std::size_t k = 0; k < values.size(); ++k)
    EXPECT_TRUE(is_close(low_rank.answers[k].outputs[0], direct.answers[k].outputs[0], 1e-9));
}

TEST(Helmholtz, DirichletRowsAddNoResonance)
{
  // Every term vanishes at some value, and none is constant. u = x + mu solves each problem.
  const Simulation square(
      {"Mesh refinement/Initial global refinement=2", "Model/Helmholtz/Diffusion=mu - 1",
       "Model/Helmholtz/Reaction=mu - 2", "Model/Helmholtz/Source=(mu - 2)*(x + mu)",
       "Model/Helmholtz/Dirichlet boundaries=all: x + mu", "Output/Probe points=0.3, 0.6"});
  for (const Answer &answer : square.solve({0, 1, 1.5, 2}, Method::direct).answers)
    EXPECT_TRUE(is_close(answer.outputs[0], 0.3 + answer.mu, 1e-12));
}

TEST(Helmholtz, SolvesOnOneCellHoweverManyRanksThereAre)
{
  for (const auto &[dimension, probe] :
       {std::pair("1", "0.5"), std::pair("2", "0.5, 0.2"), std::pair("3", "0.5, 0.2, 1")})
  {
    const Simulation cell(
        {std::string("Dimension=") + dimension, "Mesh refinement/Initial global refinement=0",
         "Model/Helmholtz/Source=2 + mu^2*x^2", "Model/Helmholtz/Dirichlet boundaries=left: 0",
         "Model/Helmholtz/Flux boundaries=right: 2", std::string("Output/Probe points=") + probe});
    for (const Method method : {Method::standard, Method::tensor, Method::low_rank, Method::direct})
      for (const Answer &answer : cell.solve({0.5, 1}, method).answers)
        EXPECT_TRUE(is_close(answer.outputs[0], 0.25, 1e-9));
  }
}

TEST(Helmholtz, AllGivesWayToBoundariesThatAreNamed)
{
  const Simulation box(
      {"Mesh refinement/Initial global refinement=1", "Geometry model/Box/Lower corner=-1, 0",
       "Geometry model/Box/Upper corner=2, 1", "Geometry model/Box/Repetitions=3, 1",
       "Model/Helmholtz/Reaction=0", "Model/Helmholtz/Dirichlet boundaries=right: 2; all: -1",
       "Model/Helmholtz/Flux boundaries=Top, bottom: 0", "Output/Probe points=0.7, 1"});
  EXPECT_TRUE(is_close(box.solve({0}, Method::direct).answers[0].outputs[0], 0.7, 1e-12));
}

TEST(Helmholtz, ThePlateHasItsFourHoles)
{
  // A unit load sums to the area or the length that it acts on. The discs are polygons.
  const Simulation plate(
      {"Geometry model/Model name=mesh file",
       "Geometry model/Mesh file/File name=" PROJECT_DIRECTORY "/meshes/plate.msh",
       "Model/Helmholtz/Source=-1; 0", "Model/Helmholtz/Flux boundaries=holes: mu"});
  const auto sum_of = [&](std::size_t source, std::size_t term)
  {
    double mean = 0;
    plate.problem.form.sources()[source][term].vector->MeanValue(&mean);
    return mean * plate.problem.form.rows().NumGlobalElements();
  };
  EXPECT_NEAR(sum_of(0, 0), 1 - 0.01 - M_PI * (0.05 * 0.05 + 2 * 0.04 * 0.04), 4e-4);
  EXPECT_NEAR(sum_of(1, 0), 0.4 + 2 * M_PI * 0.13, 4e-3);
}
} // namespace infgmres::test
